import type { Class } from '../../injector/index.js';
import type { Element, Reference } from '../format/element.js';
import { quote, type Place, type Problems } from '../format/problems.js';
import type { Entity } from '../map/entity.js';
import { withoutRepeats, type Part } from '../map/part.js';
import { ClassPaths } from './class-paths.js';
import type { Registry } from './registry.js';
import { variantOf } from './variants.js';

const MAX_VARIANTS = 100_000;

/** Anything that a selector can name. */
export interface Owner {
  readonly id: string;
  readonly place: Place;
  /** What it is made from: what it extends, its template or random, or its options. */
  uses: Definition[];
  /** A mistake has left some of its components unknown, so a selector that misses may be right. */
  isIncomplete: boolean;
}

export interface Template extends Owner {
  readonly kind: 'base' | 'template';
  readonly entityType: Class<Entity> | undefined;
  readonly parts: readonly Part[];
}

export interface Random extends Owner {
  readonly kind: 'random';
  readonly count: number;
}

export interface Select extends Owner {
  readonly kind: 'select';
  readonly options: readonly Option[];
  readonly optionsById: ReadonlyMap<string, Option>;
}

/** Its `id` is empty if it has none. */
export interface Option extends Owner {
  readonly kind: 'option';
}

export type Definition = Template | Random | Select | Option;

/** The definitions of a file, with every name in them looked up. */
export class Outline {
  readonly byId = new Map<string, Definition>();
  /** Also of the components whose class is unknown. */
  readonly componentIds = new Set<string>();
  readonly #problems: Problems;
  readonly #paths: ClassPaths;
  readonly #links: { from: Owner; to: Reference; kinds: readonly Definition['kind'][] }[] = [];

  constructor(root: Element, registry: Registry, problems: Problems) {
    this.#problems = problems;
    this.#paths = new ClassPaths(root.all('settings'), registry, problems);
    for (const element of root.children) {
      const { name } = element;
      if (name === 'base' || name === 'template') this.#define(this.#template(element, name));
      else if (name === 'random') this.#define(this.#random(element));
      else if (name === 'select') this.#define(this.#select(element));
    }
    for (const definition of this.byId.values()) this.#checkAgainstVariants(definition);
    for (const { from, to, kinds } of this.#links) this.#link(from, to, kinds);
  }

  /** The random that an id such as `bus3` is a variant of. */
  variantOf(id: string): { random: Random; number: number } | undefined {
    return variantOf(id, (stem) => {
      const found = this.byId.get(stem);
      return found?.kind === 'random' ? found : undefined;
    });
  }

  #template(element: Element, kind: Template['kind']): Template {
    const owner = this.#owner(element, element.required('id'));
    const className = this.#oneClass(element);
    const entityType = className && this.#paths.entityClass(className);
    const ids = new Map<string, Place>();
    const components = element.all('component');
    const parts = components.flatMap((component) => this.#part(component, ids) ?? []);
    owner.isIncomplete ||= parts.length < components.length || (className !== undefined && !entityType);
    const template = { ...owner, kind, entityType, parts: withoutRepeats(parts) };
    for (const to of element.list('extends'))
      this.#links.push({ from: template, to, kinds: ['base', 'template'] });
    return template;
  }

  #part(element: Element, ids: Map<string, Place>): Part | undefined {
    let id = element.attribute('id');
    if (id !== undefined) {
      this.componentIds.add(id);
      if (!this.#isNew(id, element, ids.get(id))) id = undefined;
      else ids.set(id, element);
    }
    const className = this.#oneClass(element);
    if (!className && element.all('class').length === 0) element.required('class');
    const type = className && this.#paths.componentClass(className);
    const aliases = element.list('rules', 'rule').flatMap((rule) => this.#paths.alias(rule) ?? []);
    return type && { type, id, aliases };
  }

  #oneClass(element: Element): Reference | undefined {
    const [first, second] = element.list('class');
    if (second) this.#problems.add(second.place, `<${element.name}> can have only one class.`);
    return first;
  }

  #random(element: Element): Random {
    const text = element.required('suffixCount');
    const isCount = /^\d+$/.test(text ?? '') && Number(text) >= 1 && Number(text) <= MAX_VARIANTS;
    if (text !== undefined && !isCount) {
      const message = `suffixCount is ${quote(text)}, but must be a whole number from 1 to the limit of ${MAX_VARIANTS}.`;
      this.#problems.add(element, message);
    }
    const owner = this.#owner(element, element.required('id'));
    const random: Random = { ...owner, kind: 'random', count: isCount ? Number(text) : 0 };
    this.#use(random, element.required('useTemplate'), 'template');
    return random;
  }

  #select(element: Element): Select {
    const owner = this.#owner(element, element.required('id'));
    const fallback = element.attribute('useTemplate');
    // Checked even if no option falls back on it.
    if (fallback) this.#use({ ...owner, uses: [] }, fallback, 'template');

    const optionsById = new Map<string, Option>();
    const options = element.all('option').map((child) => {
      const option: Option = { ...this.#owner(child, child.attribute('id')), kind: 'option' };
      const { id } = option;
      if (id && this.#isNew(id, child, optionsById.get(id)?.place)) optionsById.set(id, option);
      const [template, random] = [child.attribute('useTemplate'), child.attribute('useRandom')];
      if (template && random)
        this.#problems.add(child, '<option> can have useTemplate or useRandom, not both.');
      if (!template && !random && !fallback) {
        this.#problems.add(
          child,
          '<option> needs useTemplate or useRandom, unless its <select> has useTemplate.',
        );
      }
      if (random) this.#use(option, random, 'random');
      else this.#use(option, template ?? fallback, 'template', template ? child : element);
      return option;
    });
    if (options.length === 0) {
      if (!element.hasUnknowns) this.#problems.add(element, '<select> needs at least one <option>.');
      owner.isIncomplete = true;
    }
    return { ...owner, uses: options, kind: 'select', options, optionsById };
  }

  #owner(element: Element, id = ''): Owner {
    if (/[\s,]/.test(id)) this.#problems.add(element, `The id ${quote(id)} cannot hold a space or a comma.`);
    const place = { source: element.source, offset: element.offset };
    return { id, place, uses: [], isIncomplete: element.hasUnknowns };
  }

  #use(from: Owner, name: string | undefined, kind: Definition['kind'], place = from.place): void {
    if (name === undefined) from.isIncomplete = true;
    else this.#links.push({ from, to: { name, place }, kinds: [kind] });
  }

  #define(definition: Definition): void {
    const { id, place } = definition;
    if (id === '') return;
    const first = this.byId.get(id);
    this.#isNew(id, place, first?.place);
    if (first) first.isIncomplete = true;
    else this.byId.set(id, definition);
  }

  #isNew(id: string, place: Place, first: Place | undefined): boolean {
    if (!first) return true;
    this.#problems.add(
      place,
      `Duplicate id ${quote(id)}: it is first used on line ${this.#problems.lineOf(first)}.`,
    );
    return false;
  }

  #checkAgainstVariants({ id, place }: Definition): void {
    const random = this.variantOf(id)?.random;
    if (!random) return;
    const second = place.offset > random.place.offset ? place : random.place;
    this.#problems.add(
      second,
      `Duplicate id ${quote(id)}: it is also a variant of the random ${quote(random.id)}.`,
    );
  }

  #link(from: Owner, { name, place }: Reference, kinds: readonly Definition['kind'][]): void {
    const found = this.byId.get(name);
    if (found && kinds.includes(found.kind)) return void from.uses.push(found);
    from.isIncomplete = true;
    const wanted = kinds.join(' or ');
    if (found)
      return this.#problems.add(place, `${quote(name)} is a ${found.kind}, but a ${wanted} is needed here.`);
    const meant = this.#problems.nearest(name, this.#idsOf(kinds));
    this.#problems.add(place, `Unknown id ${quote(name)}: no ${wanted} has it.`, meant);
  }

  *#idsOf(kinds: readonly Definition['kind'][]): Iterable<string> {
    // The empty string is near nothing, but counts towards the speller's bound on its work.
    for (const { id, kind } of this.byId.values()) yield kinds.includes(kind) ? id : '';
  }
}
