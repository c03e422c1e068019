import {
  assertIdentifier,
  isConstructor,
  lineageOf,
  misuse,
  nameOf,
  type Class,
  type Identifier,
} from '../../injector/index.js';
import { Entity } from './entity.js';

/** One entry in a list of components, whether it came from code or from a file. */
export interface Part {
  readonly type: Class;
  readonly id: string | undefined;
  readonly aliases: readonly Identifier[];
}

export function isEntityClass(value: unknown): value is Class<Entity> {
  return value === Entity || (isConstructor(value) && value.prototype instanceof Entity);
}

/** Reads a `ComponentEntry`. `where` names its place for an error. */
export function toPart(entry: unknown, where: string): Part {
  const detailed = typeof entry === 'object' && entry !== null && 'class' in entry;
  const given: { class: unknown; id?: string; rules?: unknown } = detailed ? entry : { class: entry };
  const { class: type, id, rules = [] } = given;
  if (!isConstructor(type) || isEntityClass(type)) throw misuse(where, 'a component class', type);
  if (!Array.isArray(rules)) throw misuse(where, 'rules to be an array', rules);
  const aliases = Array.from(rules, (alias: unknown) => {
    assertIdentifier(alias, `${where}, in its rules,`);
    return alias;
  });
  return { type, id, aliases };
}

/** The components that an entity class and its bases list. */
export function partsOf(type: Class<Entity>): readonly Part[] {
  return lineageOf(type).reduceRight<readonly Part[]>((inherited, owner) => {
    if (!Object.hasOwn(owner, 'components')) return inherited;
    const where = `${nameOf(owner)}.components`;
    const { components = [] } = owner as { components?: unknown };
    if (!Array.isArray(components)) throw misuse(where, 'an array', components);
    const own = Array.from(components, (entry, index) => toPart(entry, `${where}[${index}]`));
    return extendParts(inherited, withoutRepeats(own));
  }, []);
}

/** Adds to a list. One with the `id` or class of an inherited component takes its place in the order. */
export function extendParts(inherited: readonly Part[], own: readonly Part[]): readonly Part[] {
  if (own.length === 0) return inherited;
  if (inherited.length === 0) return own;
  const replacements = new Map<unknown, Part>();
  for (const part of own.toReversed()) {
    replacements.set(part.type, part);
    if (part.id !== undefined) replacements.set(part.id, part);
  }
  const kept = inherited.map((part) => replacements.get(part.id) ?? replacements.get(part.type) ?? part);
  return [...new Set([...kept, ...own])];
}

/** One list can hold a class twice only if each has an id of its own. Otherwise the later one stands. */
export function withoutRepeats(parts: readonly Part[]): readonly Part[] {
  const later = new Set<unknown>();
  const laterWithoutId = new Set<Class>();
  return parts
    .toReversed()
    .filter(({ type, id }) => {
      const repeats = id === undefined ? later.has(type) : later.has(id) || laterWithoutId.has(type);
      later.add(type).add(id);
      if (id === undefined) laterWithoutId.add(type);
      return !repeats;
    })
    .reverse();
}
