import type { Class } from '../../injector/index.js';
import type { Declaration } from '../format/stylesheet.js';

/** A component as selectors see it. Components with one class and id share one, so it can key a cache. */
export interface Styled {
  readonly type: Class;
  /** `.Class`, for each name of its class. */
  readonly classTargets: readonly string[];
  /** `#componentId` */
  readonly idTarget: string | undefined;
  /** The same class with no id, if this one has an id. */
  readonly withoutId: Styled | undefined;
}

type Fits = (declaration: Declaration, type: Class) => boolean;
type Winners = ReadonlyMap<string, Declaration>;

/** The declarations that name one id. */
export class Layer {
  readonly #byTarget = new Map<string, Declaration[]>();
  readonly #fitting = new Map<Class, Map<string, Declaration[]>>();
  readonly #fits: Fits;

  /** `fits` says whether a class can take a declaration. */
  constructor(fits: Fits) {
    this.#fits = fits;
  }

  /** Takes rules in file order. */
  add(target: string, declarations: readonly Declaration[]): void {
    const all = this.#byTarget.get(target) ?? [];
    for (const declaration of declarations) all.push(declaration);
    this.#byTarget.set(target, all);
  }

  get targets(): Iterable<string> {
    return this.#byTarget.keys();
  }

  /** What it says of a component, weakest first. */
  declarationsFor({ type, classTargets, idTarget }: Styled): Declaration[] {
    const byClass = classTargets.flatMap((target) => this.#lastOfEachField(target, type)).sort(inFileOrder);
    return idTarget === undefined ? byClass : byClass.concat(this.#lastOfEachField(idTarget, type));
  }

  // Cached, so that a template costs as much as its fields, however many rules its bases have.
  #lastOfEachField(target: string, type: Class): Declaration[] {
    const all = this.#byTarget.get(target);
    if (!all) return [];
    const byTarget = this.#fitting.get(type) ?? new Map<string, Declaration[]>();
    const last =
      byTarget.get(target) ?? [...overlay(new Map(), all).values()].filter((each) => this.#fits(each, type));
    this.#fitting.set(type, byTarget.set(target, last));
    return last;
  }
}

/** A stack of layers, which shares its farther part with other cascades. */
export class Cascade {
  readonly #layer: Layer;
  readonly #farther: Cascade | undefined;
  readonly #depth: number;
  /** The least depth at which each layer, and each target in one, stands in any cascade of the load. */
  readonly #leastDepths: Map<Layer | string | undefined, number>;
  #known: Map<Styled, Winners> | undefined;

  constructor(layer: Layer, farther?: Cascade) {
    this.#layer = layer;
    this.#farther = farther;
    this.#depth = farther ? farther.#depth + 1 : 0;
    this.#leastDepths = farther ? farther.#leastDepths : new Map<Layer, number>();
    if (!this.#comesBefore(layer)) return;
    for (const each of [layer, ...layer.targets]) {
      if (this.#comesBefore(each)) this.#leastDepths.set(each, this.#depth);
    }
  }

  /** Adds the layer of a nearer id, if it has one. */
  under(layer: Layer | undefined): Cascade {
    return layer ? new Cascade(layer, this) : this;
  }

  /** The declaration that wins each field of a component, weakest first. */
  winners(styled: Styled): Iterable<Declaration> {
    const inherited = this.#farther && Cascade.#settle(this.#farther, styled);
    return overlay(new Map(inherited), this.#layer.declarationsFor(styled)).values();
  }

  /** Remembers its answer, so that each template in a long chain goes back only one step. */
  static #settle(cascade: Cascade, styled: Styled): Winners {
    const layers: Layer[] = [];
    let known: Winners | undefined;
    for (let at: Cascade | undefined = cascade; at; at = at.#farther) {
      // Where no layer names its id, a component shares the answer of its class.
      const plain = at.#comesBefore(styled.idTarget) ? styled.withoutId : undefined;
      known = plain ? Cascade.#settle(at, plain) : at.#known?.get(styled);
      if (known) break;
      layers.push(at.#layer);
    }
    if (known && layers.length === 0) return known;
    const winners = new Map(known);
    for (const layer of layers.reverse()) overlay(winners, layer.declarationsFor(styled));
    (cascade.#known ??= new Map()).set(styled, winners);
    return winners;
  }

  #comesBefore(key: Layer | string | undefined): boolean {
    return this.#depth < (this.#leastDepths.get(key) ?? Infinity);
  }
}

/** A later declaration also moves to the end, so that setters are called in the order of the cascade. */
function overlay(winners: Map<string, Declaration>, declarations: readonly Declaration[]): Winners {
  for (const declaration of declarations) {
    winners.delete(declaration.field);
    winners.set(declaration.field, declaration);
  }
  return winners;
}

function inFileOrder({ place: a }: Declaration, { place: b }: Declaration): number {
  return a.source.order - b.source.order || a.offset - b.offset;
}
