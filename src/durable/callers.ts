import { NoResultError } from '../signals/index.js';
import type { Codec } from './codec/codec.js';
import type { DurableStatus, RunName } from './engine.js';
import { ParkedError } from './parked-error.js';
import { fromStored, keyOf } from './stored-text.js';

export interface Standing {
  readonly status: DurableStatus;
  readonly outcome: string | undefined;
}

/** Gets how a run ended, or undefined if there is no such run. */
type Caller = (ending: Standing | undefined) => void;

export function hasEnded(status: DurableStatus): boolean {
  return status !== 'waiting' && status !== 'running';
}

/** Who waits for which run, in one context. */
export class Callers {
  readonly #waiting = new Map<string, { name: RunName; callers: Set<Caller> }>();

  get names(): RunName[] {
    return Array.from(this.#waiting.values(), ({ name }) => name);
  }

  has(name: RunName): boolean {
    return this.#waiting.has(keyOf(name));
  }

  /** Returns what takes the caller away again. */
  add({ workflow, id }: RunName, caller: Caller): () => void {
    const key = keyOf({ workflow, id });
    const entry = this.#waiting.get(key) ?? { name: { workflow, id }, callers: new Set() };
    this.#waiting.set(key, entry);
    entry.callers.add(caller);
    return () => {
      entry.callers.delete(caller);
      if (entry.callers.size === 0 && this.#waiting.get(key) === entry) this.#waiting.delete(key);
    };
  }

  /** Returns whether anyone was waiting. */
  tell(name: RunName, ending: Standing | undefined): boolean {
    const entry = this.#waiting.get(keyOf(name));
    this.#waiting.delete(keyOf(name));
    for (const caller of entry?.callers ?? []) caller(ending);
    return entry !== undefined;
  }
}

/** The values of a run that has ended. It throws what a caller gets of any other ending. */
export function valuesOf(name: RunName, ending: Standing | undefined, codec: Codec): [] | [unknown] {
  if (!ending) throw unknownRun(name);
  if (ending.status !== 'succeeded') throw errorOf(name, ending, codec);
  return ending.outcome === undefined ? [] : [codec.decode(ending.outcome)];
}

export function errorOf(name: RunName, { status, outcome }: Standing, codec: Codec): unknown {
  const workflow = fromStored(name.workflow);
  if (status === 'cancelled') return new NoResultError(workflow, 'cancelled');
  const error = outcome === undefined ? undefined : codec.decodeLeniently(outcome);
  return status === 'parked' ? new ParkedError(workflow, fromStored(name.id), error) : error;
}

export function unknownRun({ workflow, id }: RunName): Error {
  return new Error(
    `'${fromStored(workflow)}' has no run '${fromStored(id)}'. It was never started, or it finished longer ago than keepFor.`,
  );
}
