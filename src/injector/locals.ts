import type { Identifier, Name } from './identifier.js';

/** The answer of a look-up that found nothing. `undefined` can be a value. */
export const ABSENT = Symbol('absent');

/**
 * Temporary values that are in reach while one class, and whatever is built for it alone, is built.
 * They come before any mapping, and a singleton never sees them.
 */
export interface Locals {
  find(id: Identifier, name: Name | undefined): unknown;
  readonly advice?: Advice;
}

/** What to do about a missing identifier, where mapping it is not the likeliest fix. */
export type Advice = (id: Identifier, name: Name | undefined) => string | undefined;

/** A value, found by `id` if it has one, and otherwise by its class or a base class. */
export interface Local {
  readonly value: unknown;
  readonly id?: Identifier | undefined;
  readonly name?: Name | undefined;
}

/** Values that are given together. Those of `outer` stay in reach behind them. */
export class LocalValues implements Locals {
  readonly #values: readonly Local[];
  readonly #outer: Locals | undefined;

  constructor(values: readonly Local[], outer?: Locals) {
    this.#values = values;
    this.#outer = outer;
  }

  /** The exact class beats a base class, and then the later value beats the earlier. */
  find(id: Identifier, name: Name | undefined): unknown {
    let inherited: unknown = ABSENT;
    for (let index = this.#values.length - 1; index >= 0; index--) {
      const local = this.#values[index] as Local;
      if (local.name !== name) continue;
      if (local.id === undefined ? isInstance(local.value, id) : local.id === id) {
        if (local.id === id || (local.value as object).constructor === id) return local.value;
        if (inherited === ABSENT) inherited = local.value;
      }
    }
    return inherited === ABSENT && this.#outer ? this.#outer.find(id, name) : inherited;
  }
}

/** `instanceof`, but primitives count for their wrapper class and only a plain object counts for `Object`. */
export function isInstance(value: unknown, id: Identifier): boolean {
  if (value === null || value === undefined || typeof id !== 'function') return false;
  if (typeof value !== 'object' && typeof value !== 'function') return value.constructor === id;
  if (id !== Object) return id.prototype !== undefined && value instanceof id;
  const prototype: unknown = Object.getPrototypeOf(value);
  // It may have another realm's Object.prototype, as what JSON.parse gives does under jest.
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}
