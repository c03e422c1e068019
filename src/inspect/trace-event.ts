/**
 * One thing that happened to a dispatch or a run. A dispatch has one event. A run may be `queued` and
 * `started`, has exactly one ending (`succeeded`, `failed`, `cancelled`, `denied` or `dropped`), and may
 * be `undone` after that.
 */
export type TraceEvent = {
  /** What happened. */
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
  /** The id of the dispatch, the macro, or the run that was executing, if this trace has shown it. */
  cause?: number;
  /** Of the signal or the command. */
  name: string;
  /** From `performance.now()`, in milliseconds. */
  time: number;
  /** The payload itself, not a copy. */
  payload: unknown;
  /** Why a run failed. On an `undone` event it means that `undo` failed. */
  error?: unknown;
  /** The guard that denied the run: its name or, if it has none, its source. */
  guard?: string;
  /** What a `queued` run waits for, if not for its lane. It is queued again for each further wait. */
  waitsFor?: 'guard' | 'debounce';
  /** On `started`, the id of the run that this one has joined. It executes no command of its own. */
  joined?: number;
  /** On `undone`: it was `undoPartial` that was called. */
  partial?: true;
  /** It comes from the journal of a durable run, and did not happen again. On `started`, the run is resumed. */
  replayed?: true;
};

/** How a run ended. */
export type Ending = Exclude<TraceEvent['type'], 'dispatched' | 'queued' | 'started' | 'undone'>;
