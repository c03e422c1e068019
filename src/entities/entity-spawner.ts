import type { Context } from '../context/index.js';
import {
  describe,
  isConstructor,
  misuse,
  nameOf,
  type Class,
  type Identifier,
  type Site,
  type WiringCheck,
} from '../injector/index.js';
import { Catalog, type Numbered, type Single, type Spawnable } from './definitions/catalog.js';
import { kindOfMember } from './definitions/fields.js';
import { loadCatalog } from './definitions/load.js';
import { Registry } from './definitions/registry.js';
import { didYouMean, type DefinitionProblem } from './format/definition-error.js';
import { Speller } from './format/nearest.js';
import { Problems } from './format/problems.js';
import { readSource, type FileContent } from './format/read-source.js';
import { checkLayout } from './map/check-layout.js';
import type { EntityMap } from './map/entity-map.js';
import type { Entity } from './map/entity.js';
import { Layout } from './map/layout.js';
import { isEntityClass, partsOf } from './map/part.js';
import { messageOf } from '../text/index.js';
import { override, type Overrides } from './overrides.js';

/** Each spawnable id, with the ids of its options. The file that `spawner.toTypes()` writes fills it in. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- It is there to be augmented.
export interface SpawnableIds {}

/** What `spawn` accepts: any string, until `SpawnableIds` is filled in. */
export type SpawnableId = [keyof SpawnableIds] extends [never] ? string : keyof SpawnableIds;

type OptionId<I> = I extends keyof SpawnableIds ? SpawnableIds[I] : string;

/** The options of `spawner.load()`. */
export interface LoadOptions {
  /** What problems call the XML file. The default is `entities.xml`. */
  fileName?: string;
  /** A further stylesheet, whose rules follow those in the XML. */
  css?: FileContent;
  /** What problems call `css`. The default is `entities.css`. */
  cssFileName?: string;
  /** Takes each selector or property that matches nothing, which then does not fail the load. */
  onWarning?: (problem: DefinitionProblem) => void;
}

/**
 * Spawns entities that are defined in XML and styled with CSS.
 *
 * @example
 * spawner.register({ Position, Health });
 * spawner.load(xml, { fileName: 'units.xml' });
 * const tank = spawner.spawn('Tank', { Health: { max: 120 } });
 */
export class EntitySpawner {
  /** Gives a number from 0 up to 1, for picking options and variants. Replace it to make a game repeatable. */
  random: () => number = Math.random;
  readonly #entityMap: EntityMap;
  readonly #registry = new Registry();
  #catalog = new Catalog();

  /** `EntityMapExtension` makes it: inject it. */
  constructor(internal: never, alsoInternal: never);
  /** @internal */
  constructor(context: Context, entityMap: EntityMap);
  constructor(context: Context, entityMap: EntityMap) {
    this.#entityMap = entityMap;
    context.verifiers.push((check, site) => this.#verify(check, site));
  }

  /** Names the component classes, entity classes and tokens that later loads can use. A name may be dotted. */
  register(names: Readonly<Record<string, Identifier>>): this {
    this.#registry.register(names);
    return this;
  }

  /**
   * Says how later loads turn text into a value for a field of a class and its subclasses. It is called at
   * load, where throwing reports a problem, and again for each spawn.
   */
  convert<T extends object, K extends keyof T & string>(
    type: Class<T>,
    field: K,
    converter: (text: string) => T[K],
  ): this {
    const caller = 'spawner.convert()';
    if (!isConstructor(type)) throw misuse(caller, 'a class', type);
    if (typeof field !== 'string' || kindOfMember(type.prototype as object, field) === 'closed') {
      throw misuse(caller, `the name of a field or setter of ${nameOf(type)}`, field);
    }
    if (typeof converter !== 'function') throw misuse(caller, 'a function', converter);
    this.#registry.setConverter(type, field, converter);
    return this;
  }

  /**
   * Replaces the definitions with those in a file's text or bytes. Live entities stay as they are.
   *
   * @throws {DefinitionError} with every mistake in the files, leaving the earlier definitions in force.
   */
  load(xml: FileContent, options: LoadOptions = {}): void {
    if (typeof options !== 'object' || !options)
      throw misuse('spawner.load()', 'an object of options', options);
    const { fileName = 'entities.xml', css, cssFileName = 'entities.css', onWarning } = options;
    if (onWarning !== undefined && typeof onWarning !== 'function') {
      throw misuse('spawner.load()', 'onWarning to be a function', onWarning);
    }
    const document = readSource(xml, fileName, 0);
    const stylesheet = css === undefined ? undefined : readSource(css, cssFileName, 1);
    const problems = new Problems();
    const catalog = loadCatalog(document, stylesheet, this.#registry, problems);
    problems.settle(onWarning);
    this.#catalog = catalog;
  }

  /** Makes an entity from a template, select, random or variant. `option` picks a select's option by its id. */
  spawn<I extends SpawnableId>(id: I, overrides?: Overrides, options?: { option?: OptionId<I> }): Entity;
  spawn(id: string, overrides?: Overrides, options?: { option?: string }): Entity {
    let found = this.#catalog.spawnables.get(id);
    let variant: number | undefined;
    if (!found) ({ random: found, number: variant } = this.#variant(id));
    const option = options?.option;
    const choices = found.kind === 'choice' && option === undefined ? found.options : undefined;
    const picked = choices ? choices[this.#pick(choices.length)] : optionOf(found, id, option);

    let { blueprint } = picked as Single | Numbered;
    if (picked?.kind === 'numbered') {
      variant ??= this.#pick(picked.count) + 1;
      blueprint = picked.styled.get(variant) ?? blueprint;
    }
    if (overrides !== undefined) {
      blueprint = override(blueprint, overrides, this.#registry, choices ?? []);
    }
    return this.#entityMap.build(blueprint, variant);
  }

  /** The text of a `.d.ts` file that lists the loaded ids, so that spawning any other is a compile error. */
  toTypes(): string {
    return this.#catalog.toTypes();
  }

  #variant(id: string): { random: Numbered; number: number } {
    if (typeof id !== 'string') throw misuse('spawner.spawn()', 'an id', id);
    const { spawnables, bases } = this.#catalog;
    const variant = this.#catalog.variantOf(id);
    if (variant) return variant;
    let reason = `no template, select or random has that id.${didYouMean(new Speller().nearest(id, spawnables.keys()))}`;
    if (bases.has(id)) reason = 'it is a base, which can only be extended.';
    else if (spawnables.size === 0) reason = 'no template is loaded. Call spawner.load() first.';
    throw new Error(`Cannot spawn '${id}': ${reason}`);
  }

  #pick(count: number): number {
    const roll = this.random();
    if (typeof roll === 'number' && roll >= 0 && roll < 1) return Math.floor(roll * count);
    throw new RangeError(
      `spawner.random must give a number from 0 up to but not 1, and gave ${describe(roll)}.`,
    );
  }

  #verify(check: WiringCheck, site: Site): void {
    // Selects and randoms are made of the same components as their templates.
    for (const [id, spawnable] of this.#catalog.spawnables) {
      if (spawnable.kind === 'single')
        checkLayout(check, spawnable.blueprint.layout, { ...site, path: [id] });
    }
    for (const type of this.#registry.classes.filter(isEntityClass)) {
      const path = [nameOf(type)];
      try {
        checkLayout(check, new Layout(type, partsOf(type)), { ...site, path });
      } catch (error) {
        check.add(new Error(messageOf(error)), path);
      }
    }
  }
}

function optionOf(spawnable: Spawnable, id: string, option: string | undefined): Single | Numbered {
  if (spawnable.kind !== 'choice') {
    if (option === undefined) return spawnable;
    throw new Error(`Cannot spawn '${id}' with the option '${option}': it is not a select.`);
  }
  const found = spawnable.optionsById.get(option as string);
  if (found) return found;
  const meant = didYouMean(new Speller().nearest(String(option), spawnable.optionsById.keys()));
  throw new Error(`Cannot spawn '${id}': it has no option '${option}'.${meant}`);
}
