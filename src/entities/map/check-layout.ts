import { circular, nameOf, type Class, type Site, type WiringCheck } from '../../injector/index.js';
import { siblingAdvice } from './advice.js';
import type { Layout } from './layout.js';

/** Checks that an entity and its components could be built, without building them. */
export function checkLayout(check: WiringCheck, layout: Layout, { injector, path }: Site): void {
  layout.types.forEach((type, slot) => {
    check.build(type, {
      injector,
      advice: siblingAdvice,
      path: slot === 0 && path.at(-1) === nameOf(type) ? path.slice(0, -1) : path,
      supplied: (id, name) => name === undefined && layout.siblingOf(slot, id) !== undefined,
    });
  });

  // Siblings may hold each other in fields, but cannot each be the other's constructor argument.
  const walked = new Map<number, 'inside' | 'left'>();
  const walk = (slot: number, trail: readonly string[]): void => {
    const type = layout.types[slot] as Class;
    if (walked.get(slot) === 'inside') check.add(circular(type), trail);
    if (walked.has(slot)) return;
    walked.set(slot, 'inside');
    for (const point of parametersOf(type)) {
      const sibling = point && point.name === undefined ? layout.siblingOf(slot, point.id) : undefined;
      if (sibling !== undefined) walk(sibling, [...trail, nameOf(type)]);
    }
    walked.set(slot, 'left');
  };
  const parametersOf = (type: Class) => {
    try {
      const { parameters } = injector.builder.recipeOf(type);
      return parameters instanceof Error ? [] : parameters;
    } catch {
      return []; // The check above has reported it.
    }
  };
  layout.types.forEach((_, slot) => walk(slot, path));
}
