import { toGuards, toHooks, type Callable } from '../run/index.js';
import { roleAndName, type Mapping } from './mapping.js';
import type { MediatorMapping } from './mediator-mapping.js';

/** What mapping a pair again returns. It holds the repeat to the first mapping's guards and hooks. */
export class RepeatedMapping implements MediatorMapping {
  readonly #first: Mapping;

  constructor(first: Mapping) {
    this.#first = first;
    first.leftOut = [...first.guards, ...first.hooks];
  }

  withGuards(...guards: unknown[]): this {
    return this.#confirm(() => toGuards(guards), this.#first.guards);
  }

  withHooks(...hooks: unknown[]): this {
    return this.#confirm(() => toHooks(hooks), this.#first.hooks);
  }

  autoCreate(enabled?: boolean): this {
    this.#first.autoCreate(enabled);
    return this;
  }

  autoRemove(enabled?: boolean): this {
    this.#first.autoRemove(enabled);
    return this;
  }

  #confirm(read: () => Callable[], known: readonly Callable[]): this {
    const first = this.#first;
    const { leftOut } = first;
    // A repeat that throws has not happened, and leaves the first mapping in force.
    first.leftOut = [];
    const confirmed = read().flatMap((named) => {
      const same = known.filter(({ given }) => given === named.given);
      if (same.length === 0) throw first.repeated(`with ${roleAndName(named)}, which is new`);
      return same;
    });
    first.leftOut = leftOut.filter((each) => !confirmed.includes(each));
    return this;
  }
}
