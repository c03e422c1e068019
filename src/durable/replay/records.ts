// What a journal holds, as JSON. These names are stored, so they never change within a format version.
// `at` is the path of a position, and every `value` and `error` is the codec's text.

/** What tells one step from another that a later version of the code puts in its position. */
export interface StepIdentity {
  readonly at: string;
  /** The command's label. */
  readonly step: string;
  /** A hash of its payload. */
  readonly input: string;
}

/** A step with `undo` or `undoPartial` is about to execute. */
export interface Begun extends StepIdentity {
  readonly kind: 'begun';
}

/** One attempt of such a step gave a value, whatever its operators made of that. */
export interface Acted {
  readonly kind: 'acted';
  readonly at: string;
  /** Left out if there is nothing to undo. */
  readonly value?: string;
  /** Set if it read its idempotency key. Attempts with one key have one effect. */
  readonly key?: string;
  /** The attempt had been given up on. */
  readonly isLate?: true;
}

/** A step's outcome, outside its operators. With no value and no error, it succeeded and gave nothing. */
export interface Ended extends StepIdentity {
  readonly kind: 'ended';
  readonly value?: string;
  /** Its value is that of its latest `acted`. */
  readonly givesActed?: true;
  readonly error?: string;
  /** It broke a rule of durable runs, which fails the run whatever its macro would do. */
  readonly isFatal?: true;
  /** An attempt that was given up on may still act. `settled` follows. */
  readonly isOpen?: true;
}

/** No attempt of a step that began can act any more. */
export interface Settled {
  readonly kind: 'settled';
  readonly at: string;
}

export interface Guarded {
  readonly kind: 'guarded';
  readonly at: string;
  /** The index of the guard that said no. */
  readonly deniedBy?: number;
  readonly error?: string;
}

export interface Loaded {
  readonly kind: 'loaded';
  readonly at: string;
}

/** `undoing` comes before the undo does anything, so that a replay cannot decide to go forward instead. */
export interface UndoRecord {
  readonly kind: 'undoing' | 'undone' | 'undoFailed';
  readonly at: string;
  readonly error?: string;
}

export interface Cancelled {
  readonly kind: 'cancelled';
  readonly at: '';
}

/** The records that each listener at a position hears. */
export interface Topics {
  step: Begun | Acted | Ended | Settled;
  guards: Guarded;
  load: Loaded;
  undo: UndoRecord;
  cancel: Cancelled;
}

export type JournalRecord = Topics[keyof Topics];

export const TOPICS: Record<JournalRecord['kind'], keyof Topics> = {
  begun: 'step',
  acted: 'step',
  ended: 'step',
  settled: 'step',
  guarded: 'guards',
  loaded: 'load',
  undoing: 'undo',
  undone: 'undo',
  undoFailed: 'undo',
  cancelled: 'cancel',
};
