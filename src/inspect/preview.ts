import { nameOf } from '../injector/index.js';
import { clip, errorText, oneLine } from './text.js';

const MAX_DEPTH = 6;
const MAX_ENTRIES = 50;
const MAX_VALUES = 500;
const MAX_STRING = 500;
const LINE_WIDTH = 60;

/** Any value as text of a bounded size. It never throws, and calls no getter of a payload. */
export function preview(value: unknown): string {
  return new Preview().of(value);
}

/** What was thrown, in one line. */
export function summarize(error: unknown): string {
  return clip(oneLine(errorText(error) ?? preview(error)), 300);
}

class Preview {
  readonly #path: object[] = [];
  #budget = MAX_VALUES;

  of(value: unknown): string {
    this.#budget--;
    if (typeof value === 'string') return JSON.stringify(clip(value, MAX_STRING));
    if (typeof value === 'bigint') return bigint(value);
    if (typeof value !== 'function' && (typeof value !== 'object' || value === null))
      return clip(String(value), MAX_STRING);
    if (this.#path.includes(value)) return '[circular]';
    this.#path.push(value);
    try {
      return this.#object(value);
    } catch {
      // A revoked proxy, or one whose traps throw.
      return '[unreadable]';
    } finally {
      this.#path.pop();
    }
  }

  #object(value: object): string {
    if (typeof value === 'function') return `[function ${clip(nameOf(value), 100)}]`;
    // From the prototype, since data may have a key called `constructor`.
    const name = clip(nameOf(Object.getPrototypeOf(value) ?? {}), 100);
    const kind = Object.prototype.toString.call(value).slice('[object '.length, -1);
    // `instanceof` would miss a value from another realm, so the casts below rest on the tag.
    if (kind === 'Date') return `Date ${(value as Date).toJSON() ?? '(invalid)'}`;
    if (kind === 'RegExp' || kind === 'URL') return `${kind} ${clip((value as URL).toString(), MAX_STRING)}`;
    if (this.#path.length > MAX_DEPTH) return `[${name}]`;
    if (kind === 'Map' || kind === 'Set') {
      const collection = value as Map<unknown, unknown>;
      return this.#list(`${name} {`, '}', collection.entries(), collection.size, ([key, item]) =>
        kind === 'Map' ? `${this.of(key)} => ${this.of(item)}` : this.of(item),
      );
    }
    // Listing the keys of a huge one would make a string for each.
    if (Array.isArray(value) || kind === 'String' || (ArrayBuffer.isView(value) && kind !== 'DataView')) {
      const { length } = value as unknown[];
      const opening = name === 'Array' ? '[' : `${name} [`;
      return this.#list(opening, ']', Array.prototype.keys.call(value), length, (index) =>
        this.#property(value, index),
      );
    }
    const keys = Object.keys(value);
    const title = kind === 'Error' || kind === 'DOMException' ? errorText(value) : undefined;
    if (title)
      keys.push(...['cause', 'errors'].filter((key) => Object.hasOwn(value, key) && !keys.includes(key)));
    const shown = title ? keys.filter((key) => key !== 'name' && key !== 'message') : keys;
    if (title && shown.length === 0) return title;
    const opening = name === 'Object' ? '{' : `${title ?? name} {`;
    return this.#list(
      opening,
      '}',
      shown,
      shown.length,
      (key) => `${label(key)}: ${this.#property(value, key)}`,
    );
  }

  #property(owner: object, key: PropertyKey): string {
    const descriptor = Object.getOwnPropertyDescriptor(owner, key);
    return descriptor?.get ? '[getter]' : this.of(descriptor?.value);
  }

  #list<T>(
    opening: string,
    closing: string,
    items: Iterable<T>,
    size: number,
    show: (item: T) => string,
  ): string {
    const lines: string[] = [];
    for (const item of items) {
      if (lines.length === MAX_ENTRIES || this.#budget <= 0) break;
      lines.push(show(item));
    }
    if (size > lines.length) lines.push(`… ${size - lines.length} more`);
    const inline = lines.join(', ');
    const space = closing === '}' && inline ? ' ' : '';
    if (inline.length <= LINE_WIDTH && !inline.includes('\n'))
      return opening + space + inline + space + closing;
    return `${opening}\n${lines.join(',\n').replace(/^/gm, '  ')}\n${closing}`;
  }
}

function label(key: string): string {
  return key.length < 100 && /^[\w$]+$/.test(key) ? key : JSON.stringify(clip(key, 100));
}

// Writing out a number of a million digits takes seconds.
function bigint(value: bigint): string {
  return BigInt.asIntN(1024, value) === value ? `${value}n` : '[a BigInt of over 300 digits]';
}
