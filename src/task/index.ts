export { iterate } from './iterate.js';
export type { Progress } from './progress.js';
export type { Ready } from './ready.js';
export type { TaskState, TaskStatus } from './task-state.js';
export { Task, track } from './task.js';
