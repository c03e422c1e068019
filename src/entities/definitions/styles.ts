import type { Class } from '../../injector/index.js';
import { quote, type Problems } from '../format/problems.js';
import type { Selector } from '../format/selector.js';
import type { Declaration, Rule } from '../format/stylesheet.js';
import type { Part } from '../map/part.js';
import type { Assignments } from './assignments.js';
import { Layer, type Styled } from './cascade.js';
import type { Definition, Outline, Random } from './outline.js';
import type { Registry } from './registry.js';

/** One selector of a rule. */
interface Style {
  readonly selector: Selector;
  readonly declarations: readonly Declaration[];
  /** The definition that it names, if it names a known one. */
  readonly owner: Definition | undefined;
}

/** The rules of a load, sorted by the id that each selector names. */
export class Styles {
  readonly all: Style[] = [];
  /** The rules with no id. */
  readonly global: Layer;
  readonly #byOwner = new Map<Definition, Layer>();
  readonly #byVariant = new Map<Definition, Map<number, Layer>>();
  readonly #styled = new Map<Class, Map<string | undefined, Styled>>();
  readonly #outline: Outline;
  readonly #registry: Registry;
  readonly #problems: Problems;
  readonly #newLayer: () => Layer;

  constructor(outline: Outline, registry: Registry, assignments: Assignments, problems: Problems) {
    this.#outline = outline;
    this.#registry = registry;
    this.#problems = problems;
    const fits = (declaration: Declaration, type: Class) => assignments.of(declaration, type) !== undefined;
    this.#newLayer = () => new Layer(fits);
    this.global = this.#newLayer();
  }

  /** Takes rules in file order. */
  add({ selectors, declarations }: Rule): void {
    for (const selector of selectors) {
      const { owner, layer } = this.#placeOf(selector);
      layer?.add(selector.target, declarations);
      this.all.push({ selector, declarations, owner });
    }
  }

  of(definition: Definition): Layer | undefined {
    return this.#byOwner.get(definition);
  }

  ofVariants(random: Random): Iterable<[number, Layer]> {
    return this.#byVariant.get(random) ?? [];
  }

  styledAs({ type, id }: Pick<Part, 'type' | 'id'>): Styled {
    const byId = obtain(this.#styled, type, () => new Map<string | undefined, Styled>());
    return obtain(byId, id, () => {
      const names = this.#registry.namesOf(type).filter((name) => !name.includes('.'));
      const withoutId = id ? this.styledAs({ type, id: undefined }) : undefined;
      return { type, classTargets: names.map((name) => `.${name}`), idTarget: id && `#${id}`, withoutId };
    });
  }

  /** What a selector may end in to match a component. */
  targetsOf(part: Pick<Part, 'type' | 'id'>): readonly string[] {
    const { classTargets, idTarget } = this.styledAs(part);
    return idTarget ? [...classTargets, idTarget] : classTargets;
  }

  #placeOf(selector: Selector): { owner?: Definition; layer?: Layer } {
    if (selector.owner === undefined) return { layer: this.global };
    const named = this.#outline.byId.get(selector.owner);
    const variant = named ? undefined : this.#outline.variantOf(selector.owner);
    if (variant && selector.option === undefined) {
      const layers = obtain(this.#byVariant, variant.random, () => new Map<number, Layer>());
      return { owner: variant.random, layer: obtain(layers, variant.number, this.#newLayer) };
    }
    const found = named ?? variant?.random;
    const owner = found ? this.#narrow(found, selector) : this.#unknown(selector.owner, selector);
    return { owner, layer: owner && obtain(this.#byOwner, owner, this.#newLayer) };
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

function obtain<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}
