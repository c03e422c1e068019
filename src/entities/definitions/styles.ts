import { quote, type Problems } from '../format/problems.js';
import type { Selector } from '../format/selector.js';
import type { Rule } from '../format/stylesheet.js';
import type { Part } from '../map/part.js';
import type { Style } from './cascade.js';
import type { Definition, Outline, Random } from './outline.js';
import type { Registry } from './registry.js';

/** The rules of a load, sorted by the id that each selector names. */
export class Styles {
  readonly global: Style[] = [];
  /** Every style, with the definition that it names, if it names a known one. */
  readonly all: { style: Style; owner: Definition | undefined }[] = [];
  readonly #byOwner = new Map<Definition, Style[]>();
  readonly #byVariant = new Map<Definition, Map<number, Style[]>>();
  readonly #targets = new Map<Part, readonly string[]>();
  readonly #outline: Outline;
  readonly #registry: Registry;
  readonly #problems: Problems;

  constructor(rules: readonly Rule[], outline: Outline, registry: Registry, problems: Problems) {
    this.#outline = outline;
    this.#registry = registry;
    this.#problems = problems;
    for (const { selectors, declarations } of rules) {
      for (const selector of selectors) {
        const style = { selector, declarations };
        this.all.push({ style, owner: this.#file(style) });
      }
    }
  }

  of(definition: Definition): readonly Style[] | undefined {
    return this.#byOwner.get(definition);
  }

  ofVariants(random: Random): Iterable<[number, readonly Style[]]> {
    return this.#byVariant.get(random) ?? [];
  }

  /** What a selector may end in to match a component. */
  targetsOf(part: Part): readonly string[] {
    let targets = this.#targets.get(part);
    if (!targets) {
      const names = this.#registry.namesOf(part.type).filter((name) => !name.includes('.'));
      targets = [...names.map((name) => `.${name}`), ...(part.id === undefined ? [] : [`#${part.id}`])];
      this.#targets.set(part, targets);
    }
    return targets;
  }

  #file(style: Style): Definition | undefined {
    const { selector } = style;
    if (selector.owner === undefined) return void this.global.push(style);
    const named = this.#outline.byId.get(selector.owner);
    const variant = named ? undefined : this.#outline.variantOf(selector.owner);
    if (variant && selector.option === undefined) {
      const variants = this.#byVariant.get(variant.random) ?? new Map<number, Style[]>();
      this.#byVariant.set(variant.random, append(variants, variant.number, style));
      return variant.random;
    }
    const found = named ?? variant?.random;
    const owner = found ? this.#narrow(found, selector) : this.#unknown(selector.owner, selector);
    if (owner) append(this.#byOwner, owner, style);
    return owner;
  }

  #narrow(definition: Definition, { option, place }: Selector): Definition | undefined {
    if (option === undefined) return definition;
    const options = definition.kind === 'select' ? definition.optionsById : new Map<string, Definition>();
    const message = `The ${definition.kind} ${quote(definition.id)} has no option ${quote(option)}.`;
    return (
      options.get(option) ??
      void this.#problems.addUnmatched(place, message, this.#problems.nearest(option, options.keys()))
    );
  }

  #unknown(id: string, { place }: Selector): undefined {
    const { byId } = this.#outline;
    const stem = byId.get(id.replace(/\d{1,16}$/, ''));
    if (stem?.kind === 'random' && stem.count === 0) return; // Its suffixCount is the mistake.
    const range =
      stem?.kind === 'random' ? ` The variants of ${quote(stem.id)} go from 1 to ${stem.count}.` : '';
    const message = `Unknown id ${quote(id)} in a selector.${range}`;
    this.#problems.addUnmatched(place, message, this.#problems.nearest(id, byId.keys()));
  }
}

function append<K, V>(lists: Map<K, V[]>, key: K, value: V): Map<K, V[]> {
  const list = lists.get(key) ?? [];
  list.push(value);
  return lists.set(key, list);
}
