import {
  isConstructor,
  isInstance,
  misuse,
  type Class,
  type Identifier,
  type Token,
} from '../../injector/index.js';

/** A class, or the token of an interface. */
export type ViewType<V = unknown> = Class<V> | Token<V>;

const CLAIMED = Symbol('claimed');

/**
 * Says that a class, and so its subclasses, implements the interface that a token stands for.
 * Without decorators, call it: `conformsTo(Closable)(Dialog)`.
 *
 * @example
 * const Closable = token<{ close(): void }>('Closable');
 * @conformsTo(Closable) class Dialog { close() {} }
 */
export function conformsTo<T extends unknown[]>(
  ...tokens: { [K in keyof T]: Token<T[K]> }
): (type: Class<AllOf<T>>, context?: unknown) => void {
  for (const token of tokens) if (typeof token !== 'symbol') throw misuse('@conformsTo()', 'a token', token);
  return (type) => {
    if (!isConstructor(type)) throw misuse('@conformsTo()', 'to decorate a class', type);
    for (const token of tokens) Object.defineProperty(type.prototype, token, { value: CLAIMED });
  };
}

type AllOf<T> = T extends [infer First, ...infer Rest] ? First & AllOf<Rest> : unknown;

/** Whether an item is of a class, or of a class that claims a token. */
export function isOfType(item: unknown, type: Identifier): boolean {
  if (typeof type !== 'symbol') return isInstance(item, type);
  return (item as Record<symbol, unknown> | null | undefined)?.[type] === CLAIMED;
}

export function assertViewType(type: unknown, caller: string): asserts type is ViewType {
  if (typeof type !== 'symbol' && !isConstructor(type)) throw misuse(caller, 'a class or a token', type);
}
