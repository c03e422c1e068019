import type { Selector } from '../format/selector.js';
import type { Declaration } from '../format/stylesheet.js';

/** One selector of a rule. */
export interface Style {
  readonly selector: Selector;
  readonly declarations: readonly Declaration[];
}

interface Ranked {
  readonly declaration: Declaration;
  readonly nearness: number;
  readonly strength: number;
}

/** The winning declaration for each field of each target, after some ids have had their say. */
export class Cascade {
  readonly #nearness: number;
  readonly #byTarget: ReadonlyMap<string, ReadonlyMap<string, Ranked>>;

  constructor(nearness = 0, byTarget: ReadonlyMap<string, ReadonlyMap<string, Ranked>> = new Map()) {
    this.#nearness = nearness;
    this.#byTarget = byTarget;
  }

  /** Adds the styles of a nearer id, given in file order. What they leave alone is shared, not copied. */
  under(styles: readonly Style[] | undefined): Cascade {
    if (!styles) return this;
    const nearness = this.#nearness + 1;
    const changed = new Map<string, Map<string, Ranked>>();
    for (const { selector, declarations } of styles) {
      const { owner, target } = selector;
      const fields = changed.get(target) ?? new Map(this.#byTarget.get(target));
      const rank = { nearness: owner === undefined ? 0 : nearness, strength: target[0] === '#' ? 1 : 0 };
      for (const declaration of declarations) fields.set(declaration.field, { declaration, ...rank });
      changed.set(target, fields);
    }
    return new Cascade(nearness, new Map([...this.#byTarget, ...changed]));
  }

  /** The winners for a component that answers to these targets, weakest first. `global` has no ids. */
  winners(targets: readonly string[], global: Cascade): Declaration[] {
    const candidates: Ranked[] = [];
    for (const cascade of [global, this]) {
      for (const target of targets)
        cascade.#byTarget.get(target)?.forEach((ranked) => candidates.push(ranked));
    }
    const winners = new Map<string, Declaration>();
    for (const { declaration } of candidates.sort(weakestFirst)) {
      winners.delete(declaration.field);
      winners.set(declaration.field, declaration);
    }
    return [...winners.values()];
  }
}

function weakestFirst(a: Ranked, b: Ranked): number {
  const [here, there] = [a.declaration.place, b.declaration.place];
  return (
    a.nearness - b.nearness ||
    a.strength - b.strength ||
    here.source.order - there.source.order ||
    here.offset - there.offset
  );
}
