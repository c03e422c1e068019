import type { Identifier } from './identifier.js';
import { circular } from './injection-error.js';
import { misuse } from './names.js';

/** An injector's last source of values. It may build classes, and so may run into a cycle. */
export class Fallback {
  readonly #asking = new Set<Identifier>();

  constructor(readonly find: (id: Identifier) => unknown) {
    if (typeof find !== 'function') throw misuse('injector.fallback', 'a function', find);
  }

  ask(id: Identifier): unknown {
    if (this.#asking.has(id)) throw circular(id);
    this.#asking.add(id);
    try {
      return this.find(id);
    } finally {
      this.#asking.delete(id);
    }
  }
}
