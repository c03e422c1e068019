import { describe } from '../injector/index.js';

/** A misspelt option would be ignored, and a run would lose its order or be made twice. */
export function assertKnown(options: object, names: readonly string[], caller: string): void {
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new TypeError(`${caller} has no option '${unknown}'. It has ${names.join(', ')}.`);
}

export function assertCount(value: unknown, least: number, caller: string): void {
  if ((Number.isSafeInteger(value) || value === Infinity) && (value as number) >= least) return;
  throw new RangeError(
    `${caller} expects a whole number from ${least} up, or Infinity, but got ${describe(value)}.`,
  );
}
