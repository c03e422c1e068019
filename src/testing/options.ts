import { assertOptions, describe, misuse, nameOf, type Class } from '../injector/index.js';
import { FAULTS, type Fault } from './faults.js';

/** What `explore` tries, and its limits. */
export interface ExploreOptions {
  /** Which to try: all four. */
  faults?: readonly Fault[];
  /** The names or classes of the commands to strike: all. */
  steps?: readonly (string | Class)[];
  /** For one trial, in real ms even under fake timers: 5,000. */
  timeout?: number;
  /** A scenario that needs more is an error: 1,000. */
  maxTrials?: number;
}

export interface Settings extends Required<Omit<ExploreOptions, 'steps'>> {
  /** Names, since a scenario may declare its classes anew for each trial. */
  steps: readonly string[] | undefined;
}

const SHAPE = '{ faults, steps, timeout, maxTrials }';

export function settingsOf(options: ExploreOptions): Settings {
  assertOptions(options, 'explore()', SHAPE);
  const { faults = FAULTS, steps, timeout = 5000, maxTrials = 1000, ...others } = options;
  const [unknown] = Object.keys(others);
  if (unknown) throw new TypeError(`explore() has no option '${unknown}'. Its options are ${SHAPE}.`);

  assertList(faults, 'faults', "'fail', 'lose', 'cancel' or 'crash'", (each) => FAULTS.includes(each));
  if (steps !== undefined)
    assertList(steps, 'steps', 'a name or a class', (each) => ['string', 'function'].includes(typeof each));
  for (const [option, value] of Object.entries({ timeout, maxTrials })) {
    if (typeof value !== 'number' || !(value > 0))
      throw new RangeError(`explore({ ${option} }) expects a number above 0, but got ${describe(value)}.`);
  }
  const names = steps?.map((step) => (typeof step === 'string' ? step : nameOf(step)));
  return { faults, steps: names, timeout, maxTrials };
}

function assertList<T>(list: readonly T[], option: string, item: string, fits: (each: T) => boolean): void {
  const caller = `explore({ ${option} })`;
  const given: unknown = list;
  if (!Array.isArray(given)) throw misuse(caller, 'an array', list);
  if (list.length === 0) throw new TypeError(`${caller} is empty, so nothing would be tried.`);
  for (const each of list) if (!fits(each)) throw misuse(caller, `each to be ${item}`, each);
}
