import {
  assertIdentifier,
  ABSENT,
  isInstance,
  LocalValues,
  type Identifier,
  type Local,
  type Locals,
  type Name,
  type ValueOf,
} from '../injector/index.js';
import { taggedValues } from './tags.js';

/** The key under which a value says how it is to be injected, as a `SubCommandPayload` does. */
export const AS_LOCAL = Symbol('as local');

/** What a run, its guards and its hooks can inject besides the injector's mappings. */
export type RunLocals = PayloadLocals | GivenLocals;

/** Puts a run's payload, and its tagged values, in reach of what the run builds. */
export class PayloadLocals implements Locals {
  readonly #payload: unknown;
  readonly #outer: RunLocals | undefined;
  readonly #isPlain: boolean;
  #tagged: unknown[] | undefined;

  constructor(payload: unknown, outer: RunLocals | undefined) {
    this.#payload = payload;
    this.#outer = outer;
    this.#isPlain = isInstance(payload, Object);
  }

  /** The nearest values of `withPayloads` or the `payloads` option. */
  get given(): GivenLocals | undefined {
    return this.#outer?.given;
  }

  /** Read once, since a tagged getter or method may do work. */
  get tagged(): unknown[] | undefined {
    return (this.#tagged ??= taggedValues(this.#payload));
  }

  find(id: Identifier, name: Name | undefined): unknown {
    // Most payloads are plain objects, which have no tags and are nothing but an `Object`.
    if (this.#isPlain && id !== Object) return this.#outer ? this.#outer.find(id, name) : ABSENT;
    const provided = this.given?.findProvided(id, name);
    if (provided) return provided.value;
    const { tagged } = this;
    if (tagged) {
      const together = [...tagged, this.#payload].map((value) => ({ value }));
      return new LocalValues(together, this.#outer).find(id, name);
    }
    if (name === undefined && isInstance(this.#payload, id)) return this.#payload;
    return this.#outer ? this.#outer.find(id, name) : ABSENT;
  }
}

/** The values of `withPayloads` or of the `payloads` option, in front of those further out. */
export class GivenLocals implements Locals {
  /** With those further out, which come first. */
  readonly values: readonly unknown[];
  readonly #locals: LocalValues;

  constructor(values: readonly unknown[], outer: RunLocals) {
    this.values = [...(outer.given?.values ?? []), ...values];
    this.#locals = new LocalValues(values.map(toLocal), outer);
  }

  get given(): this {
    return this;
  }

  find(id: Identifier, name: Name | undefined): unknown {
    const provided = this.findProvided(id, name);
    return provided ? provided.value : this.#locals.find(id, name);
  }

  findProvided(id: Identifier, name: Name | undefined): Provided | undefined {
    if (name !== undefined) return undefined;
    return this.values.findLast((each): each is Provided => each instanceof Provided && each.id === id);
  }
}

/** What {@link provide} returns. */
export class Provided {
  constructor(
    readonly id: Identifier,
    readonly value: unknown,
  ) {}

  get [AS_LOCAL](): Local {
    return this;
  }
}

/**
 * A value for `payloads` or `withPayloads` that is injected under this class or token. No payload or result hides it.
 *
 * @example
 * await placeOrder.call(order, { payloads: [provide(User, currentUser)] });
 */
export function provide<I extends Identifier>(id: I, value: NoInfer<ValueOf<I>>): object {
  assertIdentifier(id, 'provide()');
  return new Provided(id, value);
}

export function toLocal(value: unknown): Local {
  return (value as { [AS_LOCAL]?: Local } | null | undefined)?.[AS_LOCAL] ?? { value };
}

export function withPayloads(values: readonly unknown[] | undefined, outer: RunLocals): RunLocals {
  return values?.length ? new GivenLocals(values, outer) : outer;
}
