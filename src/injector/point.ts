import type { LazyServiceIdentifier } from 'inversify';
import { assertIdentifier, type Class, type Identifier, type Name } from './identifier.js';
import { isInstance } from './locals.js';
import { misuse, nameOf } from './names.js';

/** What `@multiInject` and `@tagged` ask for. Payloads and the fallback do not answer it. */
export interface Query {
  readonly isMultiple: boolean;
  readonly chained: boolean;
  readonly tags: Map<Name, unknown> | undefined;
}

/** One place where a class receives a dependency. */
export interface Point {
  readonly id: Identifier;
  readonly name: Name | undefined;
  readonly optional: boolean;
  readonly query: Query | undefined;
}

const LAZY = Symbol.for('@inversifyjs/common/islazyServiceIdentifier');

/** Unwraps a `LazyServiceIdentifier`, whose own `is` cannot be imported without the whole of inversify. */
export function identifierOf(given: unknown): unknown {
  const isLazy = typeof given === 'object' && given !== null && LAZY in given;
  return isLazy ? (given as unknown as LazyServiceIdentifier).unwrap() : given;
}

function detailsOf(entry: unknown): { id: unknown; name?: Name; optional?: boolean } {
  // Another injector's key is an instance of some class, and may have an `id` of its own.
  const details = entry as { id: unknown };
  return isInstance(entry, Object) && 'id' in details ? details : { id: entry };
}

/** Checks a `Dependency`, but leaves a lazy identifier alone: its module may not have loaded yet. */
export function assertDependency(entry: unknown, where: string): void {
  const { id, name } = detailsOf(entry);
  assertIdentifier(id, where, name);
}

/** Reads a `Dependency`. `where` names its place for an error. */
export function toPoint(entry: unknown, where: string, query?: Query): Point {
  const { id: given, name, optional = false } = detailsOf(entry);
  const id = identifierOf(given);
  assertIdentifier(id, where, name);
  return { id, name, optional, query };
}

/** Reads each entry of a class's static `inject` list, which may be inherited. */
export function readList<T>(
  type: Class<unknown>,
  read: (entry: unknown, where: string) => T,
): T[] | undefined {
  const list = (type as { inject?: unknown }).inject;
  if (list === undefined || typeof list === 'function') return undefined;
  if (!Array.isArray(list)) throw misuse(`${nameOf(type)}.inject`, 'an array', list);
  return Array.from(list, (entry, index) => read(entry, `${nameOf(type)}.inject[${index}]`));
}
