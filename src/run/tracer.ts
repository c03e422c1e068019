import type { Around } from '../operators/index.js';
import type { Outcome, TracedDispatch } from '../signals/index.js';
import type { CommandRun } from './command-run.js';
import type { Callable } from './guards.js';
import type { Runtime } from './runtime.js';

/** What can happen to a dispatch or a run. */
export type Mark = 'dispatched' | 'queued' | 'started' | Exclude<Outcome, 'unmapped'> | 'undone';

export interface MarkDetails {
  error?: unknown;
  guard?: Callable;
  waitsFor?: 'guard' | 'debounce';
  joined?: TraceNode | undefined;
  partial?: true;
}

/** Where one dispatch or run tells what happens to it. */
export interface TraceNode extends TracedDispatch {
  readonly id: number;
  /** The contexts that have a part in it. */
  readonly runtimes: readonly Runtime[];
  /** Set if a watcher wants to surround the run, as OpenTelemetry does to make its span the active one. */
  readonly around: Around | undefined;
  /** Never throws, but calls users' code, which may dispatch or cancel. */
  mark(type: Mark, details?: MarkDetails): void;
  /** Its later events say that they come from a journal, or with `false` that they no longer do. */
  setReplayed(isReplayed: boolean): void;
}

/** What `rxlegs/inspect` plugs in. */
export interface Recorder {
  open(runtimes: readonly Runtime[], name: string, payload: unknown, cause: TraceNode | undefined): TraceNode;
}

/** The one seam through which a tree of contexts tells what happens. With no recorder, nothing is made. */
export class Tracer {
  recorder: Recorder | undefined;
  /** The run whose command is executing, or the dispatch that is being delivered. */
  current: TraceNode | undefined;
  lastId = 0;
}

export function markEnding(run: CommandRun, outcome: Outcome, guard: Callable | undefined): void {
  if (run.observer.isAttempt) return;
  const details = outcome === 'failed' ? { error: run.failure?.error } : guard && { guard };
  run.trace?.mark(outcome === 'unmapped' ? 'dropped' : outcome, details);
}
