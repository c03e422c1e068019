import {
  ABSENT,
  isInstance,
  LocalValues,
  type Identifier,
  type Local,
  type Locals,
  type Name,
} from '../injector/index.js';
import { taggedValues } from './tags.js';

/** The key under which a value says how it is to be injected, as a `SubCommandPayload` does. */
export const AS_LOCAL = Symbol('as local');

/** Puts a run's payload, and its tagged values, in reach of what the run builds. */
export class PayloadLocals implements Locals {
  readonly #payload: unknown;
  readonly #outer: Locals | undefined;
  readonly #isPlain: boolean;
  #tagged: unknown[] | undefined;

  constructor(payload: unknown, outer: Locals | undefined) {
    this.#payload = payload;
    this.#outer = outer;
    this.#isPlain = isInstance(payload, Object);
  }

  /** Read once, since a tagged getter or method may do work. */
  get tagged(): unknown[] | undefined {
    return (this.#tagged ??= taggedValues(this.#payload));
  }

  find(id: Identifier, name: Name | undefined): unknown {
    // Most payloads are plain objects, which have no tags and are nothing but an `Object`.
    if (this.#isPlain && id !== Object) return this.#outer ? this.#outer.find(id, name) : ABSENT;
    const { tagged } = this;
    if (tagged) {
      const together = [...tagged, this.#payload].map((value) => ({ value }));
      return new LocalValues(together, this.#outer).find(id, name);
    }
    if (name === undefined && isInstance(this.#payload, id)) return this.#payload;
    return this.#outer ? this.#outer.find(id, name) : ABSENT;
  }
}

export function toLocal(value: unknown): Local {
  return (value as { [AS_LOCAL]?: Local } | null | undefined)?.[AS_LOCAL] ?? { value };
}

/** Adds the values of `withPayloads` or of the `payloads` option in front of `outer`. */
export function withPayloads(values: readonly unknown[] | undefined, outer: Locals): Locals {
  return values?.length ? new LocalValues(values.map(toLocal), outer) : outer;
}
