import type { Cause } from '../signals/index.js';

/** One thing that happened to a dispatch or a run. */
export type TraceEvent = {
  type:
    | 'dispatched'
    | 'queued'
    | 'started'
    | 'succeeded'
    | 'failed'
    | 'cancelled'
    | 'denied'
    | 'dropped'
    | 'undone';
  /** Of the dispatch or the run. One run's events share it. */
  id: number;
  /** The id of the dispatch, the macro, or the run that was executing. */
  cause?: number;
  /** Of the signal or the command. */
  name: string;
  /** From `performance.now()`, in milliseconds. */
  time: number;
  payload: unknown;
  /** Why a run, or its `undo`, failed. */
  error?: unknown;
  /** The guard that denied the run. */
  guard?: string;
};

/** A context's place in its tree. */
export interface Scope {
  readonly parent: Scope | undefined;
}

/** The events of one dispatch or run. */
export interface Track extends Cause {
  readonly scopes: readonly Scope[];
  mark(type: TraceEvent['type'], details?: Pick<TraceEvent, 'error' | 'guard'>): void;
}

/** The one seam through which a tree of contexts tells what happens. While it is not `on`, nothing is made. */
export class Tracer {
  on = false;
  /** The run whose command is executing right now. */
  current: Track | undefined;
  #listeners: readonly { scope: Scope; hear: (event: TraceEvent) => void }[] = [];
  #lastId = 0;

  /** Hears the events of `scope` and its descendants. `hear` must not throw. Returns its remover. */
  listen(scope: Scope, hear: (event: TraceEvent) => void): () => void {
    const listener = { scope, hear };
    this.#listeners = [...this.#listeners, listener];
    this.on = true;
    return () => {
      this.#listeners = this.#listeners.filter((each) => each !== listener);
      this.on = this.#listeners.length > 0;
    };
  }

  open(scopes: readonly Scope[], name: string, payload: unknown, cause = this.current?.id): Track {
    const id = ++this.#lastId;
    const common = { id, ...(cause !== undefined && { cause }), name, payload };
    const mark: Track['mark'] = (type, details) => {
      const event = { type, ...common, time: performance.now(), ...details };
      for (const { scope, hear } of this.#listeners) {
        if (scopes.some((each) => isWithin(each, scope))) hear(event);
      }
    };
    return { by: this, id, scopes, mark };
  }
}

function isWithin(scope: Scope | undefined, ancestor: Scope): boolean {
  return scope !== undefined && (scope === ancestor || isWithin(scope.parent, ancestor));
}
