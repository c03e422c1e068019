import { isConstructor, misuse } from '../../injector/index.js';
import { isError } from './encode.js';
import { errorClasses } from './error-classes.js';

/** The built-in classes that have no `Symbol.toStringTag` to know them by. */
const UNTAGGED: readonly unknown[] = [Array, Date, RegExp];

/**
 * The name of the built-in class, such as Map or Blob, that an instance or a prototype stands on. Its content
 * is not in its fields, so it would be lost in silence. Errors are stored in a way of their own.
 */
export function opaqueBaseOf(value: object): string | undefined {
  if (isError(value)) return undefined;
  for (let at: unknown = value; at; at = Object.getPrototypeOf(at)) {
    const type: unknown = Object.getOwnPropertyDescriptor(at, 'constructor')?.value;
    if (typeof type !== 'function' || Reflect.get(globalThis, type.name) !== type) continue;
    if (UNTAGGED.includes(type) || Symbol.toStringTag in type.prototype) return type.name;
  }
  return undefined;
}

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
      const base = isConstructor(type) && opaqueBaseOf(type.prototype as object);
      if (base)
        throw new TypeError(
          `${name} cannot be in durability({ types }): a ${base} is not stored by its fields.`,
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
