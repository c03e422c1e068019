import { describe, misuse } from '../injector/index.js';

const STRATEGIES = ['merge', 'concat', 'switch', 'exhaust', 'latest', 'join'] as const;

/** A longer timer fires at once. */
const MAX_TIMER = 2 ** 31 - 1;

/**
 * What a new run does while another is active: `'merge'` starts too, `'concat'` queues, `'switch'` cancels
 * the other, `'exhaust'` is dropped, and `'latest'` queues in place of the run that was waiting.
 */
export type Strategy = 'merge' | 'concat' | 'switch' | 'exhaust' | 'latest';

/** Options of `withConcurrency`. */
export interface ConcurrencyOptions<P> {
  /** Gives each key a lane of its own. Keys compare as they do in a `Map`. */
  key?: (payload: P) => unknown;
  /** Mappings of one context that name the same lane share it. */
  lane?: string;
  /** For `'merge'`, how many runs may be active at once. There is no limit by default. */
  limit?: number;
  /** A run that finds this many waiting fails with a `LimitError`. The default is 1,000,000. */
  maxQueued?: number;
  /** A run waits this many ms before it goes to its lane, and is dropped if a newer one with its key comes. */
  debounce?: number;
}

export interface Concurrency {
  readonly strategy: Strategy | 'join';
  readonly key: ((payload: unknown) => unknown) | undefined;
  readonly lane: string | undefined;
  readonly limit: number;
  readonly maxQueued: number;
  readonly debounce: number | undefined;
}

/** `undefined` for a plain merge, which needs no lane. */
export function toConcurrency(
  strategy: Concurrency['strategy'],
  options: ConcurrencyOptions<unknown>,
): Concurrency | undefined {
  const caller = 'withConcurrency()';
  if (!STRATEGIES.includes(strategy)) {
    throw new TypeError(
      `${caller} knows no strategy ${describe(strategy)}. Use one of ${STRATEGIES.join(', ')}.`,
    );
  }
  if (typeof options !== 'object' || options === null) throw misuse(caller, 'an object of options', options);
  const unlimited = strategy === 'merge' || strategy === 'join';
  const { key, lane, limit = unlimited ? Infinity : 1, maxQueued = 1_000_000, debounce, ...rest } = options;
  const [unknown] = Object.keys(rest);
  if (unknown)
    throw new TypeError(`${caller} has no option '${unknown}'. Use key, lane, limit, maxQueued or debounce.`);
  if (key !== undefined && typeof key !== 'function') throw misuse(caller, 'key to be a function', key);
  if (lane !== undefined && typeof lane !== 'string') throw misuse(caller, 'lane to be a string', lane);
  assertCount(limit, 1, `The limit of ${caller}`);
  assertCount(maxQueued, 0, `The maxQueued of ${caller}`);
  if (debounce !== undefined && !(typeof debounce === 'number' && debounce >= 0 && debounce <= MAX_TIMER))
    throw new RangeError(
      `The debounce of ${caller} must be from 0 to ${MAX_TIMER} ms, but is ${describe(debounce)}.`,
    );
  if (strategy === 'join' && !key)
    throw new TypeError(
      `'join' needs a key, which says what counts as the same request. Add { key: (payload) => … }.`,
    );
  if (strategy === 'join' && limit !== Infinity)
    throw new RangeError(`'join' has one run for each key, so it takes no limit.`);
  if (!unlimited && limit !== 1) {
    throw new RangeError(`'${strategy}' runs one at a time, so it takes no limit. Use 'merge' with a limit.`);
  }
  const isPlain = limit === Infinity && !key && lane === undefined && debounce === undefined;
  return isPlain ? undefined : { strategy, key, lane, limit, maxQueued, debounce };
}

export function assertCount(value: unknown, least: number, what: string): void {
  if (typeof value === 'number' && value >= least && (Number.isInteger(value) || value === Infinity)) return;
  throw new RangeError(`${what} must be a whole number from ${least} up, but is ${describe(value)}.`);
}
