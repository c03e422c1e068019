import { summarize } from './preview.js';
import { formatDuration, oneLine } from './text.js';
import type { TraceEvent } from './trace-event.js';
import type { Branch } from './tree.js';

/** The sign of each state, so that none depends on colour alone. */
export const SIGNS = {
  dispatched: '●',
  queued: '…',
  running: '▸',
  succeeded: '✓',
  failed: '✗',
  cancelled: '■',
  denied: '⊘',
  dropped: '↓',
  undone: '↶',
} as const;

const WAITS = { lane: 'queued', guard: 'waiting for a guard', debounce: 'waiting out its debounce' };

export type State = keyof typeof SIGNS;

/** Where a dispatch or run stands now. A failure is never hidden behind its undo. */
export function stateOf({ first, started, ended, undos }: Branch): State {
  const undo = undos.at(-1);
  if (undo) return 'error' in undo || ended?.type === 'failed' ? 'failed' : 'undone';
  if (ended) return ended.type;
  if (started) return 'running';
  return first.type === 'dispatched' ? 'dispatched' : 'queued';
}

/** What became of it, in words: `succeeded, then undone`. */
export function verdictOf(branch: Branch, explain = summarize): string {
  const undos = branch.undos.map((undo) => {
    const done = undo.partial ? 'its partial work undone' : 'undone';
    const method = undo.partial ? 'undoPartial' : 'undo';
    return ('error' in undo ? `its ${method} failed with ${explain(undo.error)}` : done) + notesOn(undo);
  });
  const outcome = outcomeOf(branch, explain) + notesOn(branch.started, branch.ended);
  // The events before an undo may be missing from a trace that was cut.
  return (branch.first.type === 'undone' ? undos : [outcome, ...undos]).join(', then ');
}

function notesOn(first: TraceEvent | undefined, last = first): string {
  if (first?.joined !== undefined) return ' (joined an earlier run)';
  if (first?.type === 'started' && first.replayed) return ' (resumed)';
  return last?.replayed ? ' (replayed)' : '';
}

function outcomeOf(branch: Branch, explain: typeof summarize): string {
  const { first, queued, started, ended, culprit, children } = branch;
  if (first.type === 'dispatched') {
    return children.some((child) => child.first.type !== 'dispatched')
      ? 'dispatched'
      : 'dispatched, no command ran';
  }
  if (!ended) return started ? 'running' : WAITS[queued?.waitsFor ?? 'lane'];
  if (ended.type === 'denied') return `denied by guard ${oneLine(ended.guard ?? '')}`;
  if (ended.type !== 'failed') return ended.type;
  return culprit ? `failed at ${oneLine(culprit.first.name)}` : `failed with ${explain(ended.error)}`;
}

/** How long it ran and waited: `12 ms, queued 3.0 ms`. Empty if neither is known. */
export function timingOf({ first, queued, started, ended }: Branch): string {
  const left = first.type === 'queued' ? (started ?? ended) : undefined;
  const ran = started && ended && formatDuration(ended.time - started.time);
  const how = first.waitsFor || queued?.waitsFor ? 'waited' : 'queued';
  const waited = left && `${how} ${formatDuration(left.time - first.time)}`;
  return [ran, waited].filter(Boolean).join(', ');
}
