import { LazyServiceIdentifier } from 'inversify';
import { isIdentifier, type Class, type Identifier, type Name } from './identifier.js';
import { misuse, nameOf } from './names.js';

/** What only an inversify container can answer: `@multiInject` and `@tagged`. */
export interface Query {
  readonly isMultiple: boolean;
  readonly chained: boolean;
  readonly tags: { key: Name; value: unknown }[];
}

/** One place where a class receives a dependency. */
export interface Point {
  readonly id: Identifier;
  readonly name: Name | undefined;
  readonly optional: boolean;
  readonly query: Query | undefined;
}

/** Reads a `Dependency`. `where` names its place for an error. */
export function toPoint(entry: unknown, where: string, query?: Query): Point {
  const detailed = typeof entry === 'object' && entry !== null && 'id' in entry;
  const given: { id: unknown; name?: Name; optional?: boolean } = detailed ? entry : { id: entry };
  const id = LazyServiceIdentifier.is(given.id) ? given.id.unwrap() : given.id;
  if (!isIdentifier(id)) throw misuse(where, 'a class, a token, a string or a symbol', id);
  return { id, name: given.name, optional: given.optional ?? false, query };
}

/** The points of a class's static `inject` list, which may be inherited. */
export function listedPoints(type: Class<unknown>): Point[] | undefined {
  const list = (type as { inject?: unknown }).inject;
  if (list === undefined || typeof list === 'function') return undefined;
  if (!Array.isArray(list)) throw misuse(`${nameOf(type)}.inject`, 'an array', list);
  return Array.from(list, (entry, index) => toPoint(entry, `${nameOf(type)}.inject[${index}]`));
}
