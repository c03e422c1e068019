import { isConstructor, type Class, type Identifier } from '../../injector/index.js';
import type { Element, Reference } from '../format/element.js';
import { quote, type Problems } from '../format/problems.js';
import type { Entity } from '../map/entity.js';
import { isEntityClass } from '../map/part.js';
import { dotted, lastPart, type Registry } from './registry.js';

type Fits<T extends Identifier> = (id: Identifier) => id is T;

export function isComponentClass(id: Identifier): id is Class {
  return isConstructor(id) && !isEntityClass(id);
}

/** Finds the classes that a file names, by the prefixes in its settings. */
export class ClassPaths {
  readonly #components: ReadonlyMap<string, Identifier>;
  readonly #entities: ReadonlyMap<string, Identifier>;
  readonly #problems: Problems;

  constructor(settings: readonly Element[], { byName }: Registry, problems: Problems) {
    const seenThrough = (setting: string) => {
      const paths = settings.flatMap((element) => element.list(setting));
      const prefixes = new Set(paths.map(({ name }) => dotted(name).replace(/\.?$/, '.')));
      const names = new Map(byName);
      for (const prefix of [...prefixes].reverse()) {
        for (const [name, id] of byName)
          if (name.startsWith(prefix)) names.set(name.slice(prefix.length), id);
      }
      return names;
    };
    this.#components = seenThrough('componentClassPath');
    this.#entities = seenThrough('entityClassPath');
    this.#problems = problems;
  }

  componentClass(reference: Reference): Class | undefined {
    return this.#find(reference, this.#components, isComponentClass, 'a component class');
  }

  entityClass(reference: Reference): Class<Entity> | undefined {
    return this.#find(reference, this.#entities, isEntityClass, 'a class that extends Entity');
  }

  alias(reference: Reference): Identifier | undefined {
    const fits = (id: Identifier): id is Identifier => !isEntityClass(id);
    return this.#find(reference, this.#components, fits, 'a class or token that a component can stand for');
  }

  #find<T extends Identifier>(
    { name, place }: Reference,
    names: ReadonlyMap<string, Identifier>,
    fits: Fits<T>,
    wanted: string,
  ): T | undefined {
    const found = names.get(dotted(name));
    if (found !== undefined) {
      return fits(found) ? found : void this.#problems.add(place, `${quote(name)} is not ${wanted}.`);
    }
    const valid = [...names].flatMap(([each, id]) => (fits(id) ? each : []));
    const short = lastPart(dotted(name));
    const meant =
      valid.find((each) => lastPart(each) === short) ??
      this.#problems.nearest(dotted(name), valid) ??
      this.#nearestByLastPart(short, valid);
    this.#problems.add(place, `Unknown class ${quote(name)}: nothing is registered by that name.`, meant);
    return undefined;
  }

  #nearestByLastPart(short: string, valid: readonly string[]): string | undefined {
    const nearest = this.#problems.nearest(short, valid.map(lastPart));
    return valid.find((each) => lastPart(each) === nearest);
  }
}
