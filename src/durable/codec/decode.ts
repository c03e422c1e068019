import { parse } from 'devalue';
import { ABOUT, type About } from './encode.js';
import { blankError } from './error-classes.js';
import type { Types } from './types.js';

type Fields = Record<string, unknown> & { [ABOUT]: About };

/** With `isLenient`, an instance of a class that is not listed comes back as a plain object. */
export function decode(text: string, types: Types, isLenient: boolean): unknown {
  // In a cycle, devalue asks for an object before it has read its fields. So they are copied in last.
  const blanks = new Map<Fields, object>();
  const once = (create: (fields: Fields) => object) => (fields: Fields) => {
    if (!blanks.has(fields)) blanks.set(fields, create(fields));
    return blanks.get(fields);
  };
  const unlisted = (name: string | undefined) => {
    if (isLenient) return undefined;
    throw new TypeError(
      `A stored value needs ${name}, which is not in durability({ types }). List it there.`,
    );
  };

  const value: unknown = parse(text, {
    Listed: ([name]: [string]) => types.get(name) ?? unlisted(name),
    Instance: once(
      ({ [ABOUT]: { type = '' } }) =>
        Object.create(types.prototypeOf(type) ?? unlisted(type) ?? Object.prototype) as object,
    ),
    Error: once(({ [ABOUT]: { type = '' }, name, message }) =>
      blankError(types.prototypeOf(type) ?? Error.prototype, String(name), String(message)),
    ),
    Headers: (entries: [string, string][]) => new Headers(entries),
  });

  for (const [{ [ABOUT]: about, ...fields }, blank] of blanks) {
    for (const [key, value] of Object.entries(fields)) {
      const enumerable = !about.hidden?.includes(key);
      Object.defineProperty(blank, key, { value, enumerable, writable: true, configurable: true });
    }
  }
  return value;
}
