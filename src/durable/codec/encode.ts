import { stringify } from 'devalue';
import { describe } from '../../injector/index.js';
import type { Types } from './types.js';

/** An instance or an error is stored as its fields. This one comes first, so that it is read before any cycle. */
export const ABOUT = '@rxlegs';

export interface About {
  /** For an error, the nearest of its classes that has a name. */
  readonly type: string | undefined;
  /** The fields that are not enumerable. */
  readonly hidden?: string[];
}

export const MAX_BYTES = 16 * 1024 * 1024;

/** Where an error was made. Firefox and Safari add the fields after `stack`. */
const ORIGIN = new Set(['stack', 'fileName', 'lineNumber', 'columnNumber', 'sourceURL', 'line', 'column']);

export function isTooLarge(text: string, limit = MAX_BYTES): boolean {
  return text.length > limit || (text.length * 3 > limit && new TextEncoder().encode(text).length > limit);
}

/** Encodes one value. */
export class Encoder {
  readonly #types: Types;
  readonly #omitsStacks: boolean;
  /** Each field of an error is tried by itself first. This keeps a chain of causes from being tried over and over. */
  #errors: Map<Error, object> | undefined;
  // The keys are stored.
  readonly #reducers = {
    Listed: (value: unknown) => {
      const name = this.#types.nameOf(value);
      return name !== undefined && [name];
    },
    Error: (value: unknown) => isError(value) && this.#reduceError(value),
    Instance: (value: unknown) => {
      const type = isObject(value) ? this.#types.nameOf(Object.getPrototypeOf(value)) : undefined;
      return (
        type !== undefined && { [ABOUT]: { type }, ...Object.fromEntries(Object.entries(value as object)) }
      );
    },
    Headers: (value: unknown) => isHeaders(value) && [...value],
  };

  constructor(types: Types, { omitsStacks = false } = {}) {
    this.#types = types;
    this.#omitsStacks = omitsStacks;
  }

  stringify(value: unknown): string {
    return stringify(value, this.#reducers);
  }

  #reduceError(error: Error): object {
    const known = (this.#errors ??= new Map<Error, object>()).get(error);
    if (known) return known;
    let type;
    for (let at: unknown = error; at && type === undefined;)
      type = this.#types.nameOf((at = Object.getPrototypeOf(at)));
    const hidden: string[] = [];
    const fields: Record<string, unknown> = { [ABOUT]: { type, hidden } };
    this.#errors.set(error, fields);

    for (const key of new Set(['name', 'message', 'stack', ...Object.getOwnPropertyNames(error)])) {
      if (key === '__proto__' || (this.#omitsStacks && ORIGIN.has(key))) continue;
      const field = this.#storable(error, key);
      if (!field) continue;
      fields[key] = field.value;
      if (!Object.prototype.propertyIsEnumerable.call(error, key)) hidden.push(key);
    }
    return fields;
  }

  #storable(error: Error, key: string): { value: unknown } | undefined {
    let value: unknown;
    try {
      value = Reflect.get(error, key);
      // A failed response's cookies have no business on a disk.
      if (isHeaders(value)) value = new Headers([...value].filter(([name]) => name !== 'set-cookie'));
      if (!isTooLarge(this.stringify(value), MAX_BYTES / 4)) return { value };
    } catch {
      // An error is worth more than its odd fields, such as a socket.
    }
    if (typeof value === 'string' && key === 'message') return { value: `${value.slice(0, 10_000)}…` };
    return key === 'cause' && typeof value !== 'string' ? { value: describe(value) } : undefined;
  }
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

// By tag too, since under Jest an error of Node's own belongs to another realm.
export function isError(value: unknown): value is Error {
  return (
    isObject(value) &&
    (value instanceof Error || value instanceof DOMException || tagOf(value) === '[object Error]')
  );
}

function isHeaders(value: unknown): value is Headers {
  return isObject(value) && tagOf(value) === '[object Headers]';
}

export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value);
}
