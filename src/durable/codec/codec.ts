import { DevalueError } from 'devalue';
import { describe, nameOf } from '../../injector/index.js';
import { messageOf } from '../../text/index.js';
import { decode } from './decode.js';
import { Encoder, isError, isTooLarge, tagOf } from './encode.js';
import { opaqueBaseOf, Types } from './types.js';

/** Turns values into the text that is stored, and back: what devalue takes, errors, and the listed types. */
export class Codec {
  readonly #types: Types;

  constructor(types: object = {}) {
    this.#types = new Types(types);
  }

  isListed(type: unknown): boolean {
    return this.#types.nameOf(type) !== undefined;
  }

  /** Throws for what cannot be stored, with the path to it from `root`. */
  encode(value: unknown, root = 'value'): string {
    let text;
    try {
      text = new Encoder(this.#types).stringify(value);
    } catch (error) {
      throw error instanceof DevalueError ? cannotStore(root, error) : error;
    }
    if (isTooLarge(text))
      throw new RangeError(
        `Cannot store ${root}: it is over 16 MiB. Store it elsewhere, and pass its address.`,
      );
    return text;
  }

  /** Never throws, since a failure must be stored whatever was thrown. */
  encodeFailure(error: unknown): string {
    try {
      return this.encode(error, 'the failure');
    } catch (cause) {
      return this.encode(
        new Error(isError(error) ? messageOf(error).slice(0, 10_000) : describe(error), { cause }),
      );
    }
  }

  decode(text: string): unknown {
    return decode(text, this.#types, false);
  }

  /** For showing a run, which must work for one that was parked for lack of a type. */
  decodeLeniently(text: string): unknown {
    return decode(text, this.#types, true);
  }

  /** For comparing, since every deploy moves the files and lines in an error's stack. */
  withoutStacks(text: string): string {
    return text.includes('"stack"') ? this.#comparable(this.decode(text)) : text;
  }

  /** Whether two texts hold equal values, whatever the order of their fields and whichever objects they share. */
  isSame(a: string, b: string): boolean {
    return a === b || this.#equals(this.decodeLeniently(a), this.decodeLeniently(b), new Map());
  }

  #comparable(value: unknown): string {
    return new Encoder(this.#types, { omitsStacks: true }).stringify(value);
  }

  #equals(a: unknown, b: unknown, compared: Map<unknown, Set<unknown>>): boolean {
    if (Object.is(a, b) || compared.get(a)?.has(b)) return true;
    if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false;
    if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
    compared.set(a, (compared.get(a) ?? new Set()).add(b));
    if (a instanceof Map || a instanceof Set)
      return this.#equals([...a], [...(b as Iterable<unknown>)], compared);
    if (!Array.isArray(a) && tagOf(a) !== '[object Object]')
      return this.#comparable(a) === this.#comparable(b);
    const keys = Reflect.ownKeys(a);
    return (
      keys.length === Reflect.ownKeys(b).length &&
      keys.every(
        (key) => Object.hasOwn(b, key) && this.#equals(Reflect.get(a, key), Reflect.get(b, key), compared),
      )
    );
  }
}

function cannotStore(root: string, error: DevalueError): TypeError {
  const culprit = error.value as unknown;
  const reason = error.message.includes('non-POJO')
    ? `it is ${describe(culprit)}. ${adviceOn(culprit as object)}`
    : typeof culprit === 'symbol'
      ? `it is the symbol ${nameOf(culprit)}. List a token in durability({ types })`
      : `it is ${error.message.replace(/^Cannot stringify | — .*$/g, '').replace(/^(POJOs|objects)/, 'an object')}`;
  return new TypeError(`Cannot store ${root}${error.path}: ${reason}.`);
}

function adviceOn(instance: object): string {
  return opaqueBaseOf(instance)
    ? 'Pass its content instead, such as a string or an ArrayBuffer'
    : `List ${nameOf(instance)} in durability({ types })`;
}
