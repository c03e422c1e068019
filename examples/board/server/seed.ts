import type { Card, Column, Label } from '../src/types.js';

export const columns: Column[] = [
  { id: 'todo', name: 'To do' },
  { id: 'doing', name: 'In progress', limit: 4 },
  { id: 'done', name: 'Done' },
];

const rows: [column: string, label: Label, title: string][] = [
  ['todo', 'feature', 'Offline maps for saved trails'],
  ['todo', 'bug', 'Elevation chart is blank on very short walks'],
  ['todo', 'design', 'Empty state for the trail journal'],
  ['todo', 'task', 'Write the release notes'],
  ['todo', 'feature', 'Share a route as a GPX file'],
  ['doing', 'feature', 'Weather warnings along the route'],
  ['doing', 'bug', 'Compass drifts after the screen rotates'],
  ['doing', 'design', 'High-contrast map colours'],
  ['done', 'task', 'Move the map tiles to the new CDN'],
  ['done', 'feature', 'Sign in with a passkey'],
];

export const cards: Card[] = rows.map(([column, label, title], rank) => ({
  id: `c${rank + 1}`,
  title,
  label,
  column,
  rank,
}));
