import { misuse } from './names.js';

declare const valueType: unique symbol;

/** A typed identifier for something that has no class, such as an interface. Make one with {@link token}. */
export type Token<T> = symbol & { readonly [valueType]: T };

/** Any class of `T`, abstract ones too. */
export type Class<T = object> = abstract new (...args: never[]) => T;

/** What names a dependency: a class, a token, a string, a symbol or another injector's key. */
export type Identifier = string | symbol | object;

/** Tells apart several mappings of one identifier. */
export type Name = string | number | symbol;

/** The type of the value behind an identifier, or `Untyped` if the identifier does not say. */
export type ValueOf<I, Untyped = unknown> =
  I extends Token<infer T>
    ? T
    : I extends StringConstructor
      ? string
      : I extends NumberConstructor
        ? number
        : I extends BooleanConstructor
          ? boolean
          : I extends SymbolConstructor
            ? symbol
            : I extends BigIntConstructor
              ? bigint
              : I extends Class<infer T>
                ? T
                : Untyped;

/** An identifier that carries the type of its value. */
export type TypedIdentifier = Token<unknown> | Class<unknown> | SymbolConstructor | BigIntConstructor;

/**
 * Makes a typed identifier.
 *
 * @example
 * const Clock = token<Clock>('Clock');
 * injector.map(Clock).toSingleton(SystemClock);
 */
export function token<T>(description: string): Token<T> {
  return Symbol(description) as Token<T>; // The brand exists for the compiler only.
}

/** A class with this static key needs no mapping: the root injector makes it a singleton on first use. */
export const ONE_PER_TREE = Symbol('one per tree');

/** The identifiers by which primitive values are injected. */
export const PRIMITIVES: readonly Identifier[] = [String, Number, Boolean, Symbol, BigInt];

export function isIdentifier(id: unknown): id is Identifier {
  return typeof id === 'string' || typeof id === 'symbol' || Object(id) === id;
}

export function assertIdentifier(id: unknown, caller: string, name?: unknown): asserts id is Identifier {
  if (!isIdentifier(id)) throw misuse(caller, 'a class, a token, a string or a symbol', id);
  if (
    name !== undefined &&
    typeof name !== 'string' &&
    typeof name !== 'number' &&
    typeof name !== 'symbol'
  ) {
    throw misuse(caller, 'the name to be a string, a number or a symbol', name);
  }
}

/** Whether an identifier is a class that can stand for itself, as the wrapper of a primitive cannot. */
export function isOwnType(id: unknown): id is Class {
  return isConstructor(id) && !PRIMITIVES.includes(id);
}

export function isOnePerTree(id: unknown): id is Class {
  return typeof id === 'function' && ONE_PER_TREE in id;
}

/** Whether a value can be called with `new`. Arrow and async functions have no prototype. */
export function isConstructor(value: unknown): value is Class {
  return typeof value === 'function' && value.prototype !== undefined;
}

/** Tells a class that has `method` from a plain function, also when `method` is a field. */
export function isClassWith(method: string, value: unknown): value is Class {
  if (!isConstructor(value)) return false;
  return method in value.prototype || /^class\b/.test(Function.prototype.toString.call(value));
}

/** A class and its bases, nearest first. */
export function lineageOf(type: unknown): Class<unknown>[] {
  const isClass = typeof type === 'function' && type !== Function.prototype;
  return isClass ? [type as Class<unknown>, ...lineageOf(Object.getPrototypeOf(type))] : [];
}
