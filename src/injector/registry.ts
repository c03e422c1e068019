import type { Identifier, Name } from './identifier.js';

/** A map whose key is an identifier with an optional name. */
export class Registry<V> {
  // Apart from the named entries, so that the usual request costs one look-up.
  readonly #unnamed = new Map<Identifier, V>();
  readonly #named = new Map<Name, Map<Identifier, V>>();

  get(id: Identifier, name: Name | undefined): V | undefined {
    return name === undefined ? this.#unnamed.get(id) : this.#named.get(name)?.get(id);
  }

  set(id: Identifier, name: Name | undefined, value: V): void {
    if (name === undefined) this.#unnamed.set(id, value);
    else this.#named.set(name, (this.#named.get(name) ?? new Map<Identifier, V>()).set(id, value));
  }

  delete(id: Identifier, name: Name | undefined): void {
    const entries = name === undefined ? this.#unnamed : this.#named.get(name);
    entries?.delete(id);
    if (name !== undefined && entries?.size === 0) this.#named.delete(name);
  }

  values(): V[] {
    return [this.#unnamed, ...this.#named.values()].flatMap((entries) => [...entries.values()]);
  }
}
