import {
  assertIdentifier,
  isConstructor,
  lineageOf,
  misuse,
  nameOf,
  type Class,
  type Identifier,
} from '../../injector/index.js';
import type { Converter } from '../format/values.js';

/** `a.b::C` and `a.b.C` are one name. */
export function dotted(name: string): string {
  return name.includes('::') ? name.replaceAll('::', '.') : name;
}

export function lastPart(name: string): string {
  return name.slice(name.lastIndexOf('.') + 1);
}

/** What code has made available to files: classes and tokens by name, and converters. */
export class Registry {
  readonly byName = new Map<string, Identifier>();
  readonly #converters = new Map<Class<unknown>, Map<string, Converter>>();
  #names: Map<Identifier, string[]> | undefined;

  register(entries: Readonly<Record<string, Identifier>>): void {
    if (typeof entries !== 'object' || entries === null || Array.isArray(entries)) {
      throw misuse('spawner.register()', 'an object of names, such as { Health, Sprite }', entries);
    }
    const named = Object.entries(entries);
    for (const [name, id] of named) assertIdentifier(id, `spawner.register(), for '${name}',`);
    for (const [name, id] of named) this.byName.set(dotted(name), id);
    this.#names = undefined;
  }

  /** Each name that a class is registered by, whole and as its last part, or else its own name. */
  namesOf(type: Class): readonly string[] {
    if (!this.#names) {
      const names = (this.#names = new Map<Identifier, string[]>());
      for (const [name, id] of this.byName) {
        names.set(id, [...new Set([...(names.get(id) ?? []), lastPart(name), name])]);
      }
    }
    return this.#names.get(type) ?? [nameOf(type)];
  }

  get classes(): Class[] {
    return [...new Set(this.byName.values())].filter(isConstructor);
  }

  setConverter(type: Class, field: string, converter: Converter): void {
    this.#converters.set(
      type,
      (this.#converters.get(type) ?? new Map<string, Converter>()).set(field, converter),
    );
  }

  /** The converters of a class and its bases, by field. */
  convertersOf(type: Class): Map<string, Converter> {
    const baseFirst = lineageOf(type).reverse();
    return new Map(baseFirst.flatMap((owner) => [...(this.#converters.get(owner) ?? [])]));
  }
}
