import { lineageOf, type Builder, type Class, type Identifier, type Recipe } from '../../injector/index.js';
import type { Entity } from './entity.js';
import type { Part } from './part.js';

/** What entities of one kind are made of, and where. Slot 0 is the entity, and its components follow. */
export class Layout {
  readonly types: readonly Class[];
  #slots: Map<Identifier, number> | undefined;
  #without: Map<Identifier, number>[] | undefined;
  #recipes: readonly Recipe[] | undefined;

  constructor(
    readonly entityType: Class<Entity>,
    readonly parts: readonly Part[],
  ) {
    this.types = [entityType, ...parts.map(({ type }) => type)];
  }

  /** As among a command's payloads, an exact match beats a base class, and then the later beats the earlier. */
  slotOf(id: Identifier): number | undefined {
    return (this.#slots ??= this.#index()).get(id);
  }

  /** The slot that `asker` is given for `id`. It is never its own, so a component can wrap what it extends. */
  siblingOf(asker: number, id: Identifier): number | undefined {
    const slot = this.slotOf(id);
    if (slot !== asker) return slot;
    const others = ((this.#without ??= [])[asker] ??= this.#index(asker));
    return others.get(id);
  }

  recipes(builder: Builder): readonly Recipe[] {
    return (this.#recipes ??= this.types.map((type) => builder.recipeOf(type)));
  }

  #index(without?: number): Map<Identifier, number> {
    const slots = new Map<Identifier, number>();
    const index = (idsOf: (type: Class, slot: number) => readonly Identifier[]) =>
      this.types.forEach((type, slot) => {
        if (slot !== without) for (const id of idsOf(type, slot)) slots.set(id, slot);
      });
    index(lineageOf);
    index((type, slot) => [type, ...(this.parts[slot - 1]?.aliases ?? [])]);
    return slots;
  }
}
