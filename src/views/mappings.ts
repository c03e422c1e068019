import type { Class } from '../injector/index.js';
import { Mapping } from './mapping.js';
import type { Filter } from './matchers/filter.js';
import type { MediatorMapping } from './mediator-mapping.js';
import { RepeatedMapping } from './repeated-mapping.js';

/** A mapping that may be for a class of views. If it is not `certain`, each view has to be asked. */
export interface Candidate {
  readonly mapping: Mapping;
  readonly certain: boolean;
}

/** The mappings of one context, in order. */
export class Mappings {
  #all: readonly Mapping[] = [];
  // Most elements match nothing, and this makes finding that out one look-up however many types are mapped.
  #byPrototype = new WeakMap<object, readonly Candidate[]>();

  get all(): readonly Mapping[] {
    return this.#all;
  }

  add(filter: Filter, mediator: Class): MediatorMapping {
    const first = this.#all.find((mapping) => mapping.joins(filter, mediator));
    if (first) return new RepeatedMapping(first);
    const mapping = new Mapping(filter, mediator);
    this.#become([...this.#all, mapping]);
    return mapping;
  }

  remove(isUnwanted: (mapping: Mapping) => boolean): void {
    this.#become(this.#all.filter((mapping) => !isUnwanted(mapping)));
  }

  candidatesFor(view: object): readonly Candidate[] {
    const prototype = (Object.getPrototypeOf(view) ?? Object.prototype) as object;
    let candidates = this.#byPrototype.get(prototype);
    if (!candidates) {
      candidates = this.#all
        .map((mapping) => ({ mapping, certain: mapping.filter.isByClass }))
        .filter(({ mapping, certain }) => !certain || mapping.filter.matches(view));
      this.#byPrototype.set(prototype, candidates);
    }
    return candidates;
  }

  #become(all: readonly Mapping[]): void {
    this.#all = all;
    this.#byPrototype = new WeakMap();
  }
}
