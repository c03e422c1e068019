import type { Cause, Outcome } from '../signals/index.js';
import type { Callable } from './guards.js';

/** A context's place in its tree. */
export interface Scope {
  readonly parent: Scope | undefined;
}

/** What can happen to a dispatch or a run. */
export type Mark = 'dispatched' | 'queued' | 'started' | Exclude<Outcome, 'unmapped'> | 'undone';

/** Where one dispatch or run tells what happens to it. */
export interface Track extends Cause {
  readonly scopes: readonly Scope[];
  /** Never throws, but calls users' code, which may dispatch or cancel. */
  mark(type: Mark, details?: { error?: unknown; guard?: Callable }): void;
}

/** What `rxlegs/inspect` plugs in. */
export interface Recorder {
  open(scopes: readonly Scope[], name: string, payload: unknown, cause: Track | undefined): Track;
}

/** The one seam through which a tree of contexts tells what happens. With no recorder, nothing is made. */
export class Tracer {
  recorder: Recorder | undefined;
  /** The run whose command is executing, or the dispatch that is being delivered. */
  current: Track | undefined;
  lastId = 0;
}
