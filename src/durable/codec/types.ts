import { isConstructor, misuse } from '../../injector/index.js';
import { errorClasses } from './error-classes.js';

/** Their content is not in their fields, so it would be lost in silence. */
const NOT_BY_FIELDS = [Array, Map, Set, WeakMap, WeakSet, Date, RegExp, Promise, ArrayBuffer, URL];

/** The classes and tokens that have a name in storage. The library's own start with `rxlegs:`. */
export class Types {
  /** By a class's prototype, and by a listed class or token itself. */
  readonly #names = new Map<unknown, string>();
  readonly #listed = new Map<string, unknown>();

  constructor(types: object) {
    if (typeof types !== 'object' || types === null || Array.isArray(types))
      throw misuse('durability({ types })', 'classes and tokens by name, such as { User }', types);
    for (const [name, type] of Object.entries(errorClasses())) this.#add(`rxlegs:${name}`, type);
    for (const [name, type] of Object.entries(types)) {
      if (typeof type !== 'symbol' && Object(type) !== type)
        throw misuse(`durability({ types: { ${name} } })`, 'a class or a token', type);
      const base =
        isConstructor(type) && NOT_BY_FIELDS.find((each) => type === each || type.prototype instanceof each);
      if (base)
        throw new TypeError(
          `${name} cannot be in durability({ types }): a ${base.name} is not stored by its fields.`,
        );
      this.#add(name, type);
    }
  }

  nameOf(prototypeOrType: unknown): string | undefined {
    return this.#names.get(prototypeOrType);
  }

  get(name: string): unknown {
    return this.#listed.get(name);
  }

  prototypeOf(name: string): object | undefined {
    const type = this.#listed.get(name);
    return isConstructor(type) ? (type.prototype as object) : undefined;
  }

  #add(name: string, type: unknown): void {
    this.#listed.set(name, type);
    this.#names.set(type, name);
    if (isConstructor(type)) this.#names.set(type.prototype, name);
  }
}
