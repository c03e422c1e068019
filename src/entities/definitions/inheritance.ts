import { quote, type Problems } from '../format/problems.js';
import type { Definition } from './outline.js';

const MAX_ANCESTRY = 2_000;
const LONGEST_CYCLE_SHOWN = 20;

interface Walker {
  /** Whether to go into a definition. `trail` leads to it, outermost first. */
  enter(definition: Definition, trail: readonly Definition[]): boolean;
  leave(definition: Definition): void;
}

/** Puts each definition after those that it uses. A cycle is reported and cut. */
export function inOrderOfUse(definitions: Iterable<Definition>, problems: Problems): Definition[] {
  const done = new Set<Definition>();
  const depths = new Map<Definition, number>();
  const reported = new Set<Definition>();
  const walker: Walker = {
    enter(definition, trail) {
      if (done.has(definition)) return false;
      const depth = depths.get(definition);
      if (depth === undefined) return Boolean(depths.set(definition, trail.length));

      const members = trail.slice(depth, depth + LONGEST_CYCLE_SHOWN);
      const isWhole = depth + members.length === trail.length;
      const first = isWhole
        ? members.reduce((a, b) => (b.place.offset < a.place.offset ? b : a))
        : definition;
      const at = members.indexOf(first);
      const ids = [...members.slice(at), ...members.slice(0, at)].map(({ id }) => id);
      const cycle = [...ids, ...(isWhole ? [] : ['…']), first.id].join(' → ');
      if (!reported.has(first))
        problems.add(first.place, `${quote(first.id)} extends itself, in a cycle: ${cycle}.`);
      reported.add(first);
      return false;
    },
    leave(definition) {
      const uses = definition.uses.filter((used) => done.has(used));
      if (uses.length < definition.uses.length || uses.some((used) => used.isIncomplete)) {
        definition.isIncomplete = true;
      }
      definition.uses = uses;
      done.add(definition);
    },
  };
  for (const definition of definitions) walk(definition, walker);
  return [...done];
}

/**
 * What a template extends, farthest first. One that is reached twice counts where it is first reached, so
 * a shared base never undoes what something nearer has set. This walk is bounded to keep loading linear.
 */
export function ancestorsOf(template: Definition, problems: Problems): Definition[] {
  const ancestors = new Set<Definition>();
  let links = -1;
  walk(template, {
    enter: (definition) => ++links <= MAX_ANCESTRY && !ancestors.has(definition),
    leave: (definition) => ancestors.add(definition),
  });
  if (links > MAX_ANCESTRY) {
    const message = `${quote(template.id)} extends several ids, so its ancestry has a limit of ${MAX_ANCESTRY} links.`;
    if (!template.isIncomplete) problems.add(template.place, message);
    template.isIncomplete = true;
  }
  ancestors.delete(template);
  return [...ancestors];
}

/** Depth first, with a stack of its own, as a chain of `extends` can be longer than the call stack. */
function walk(start: Definition, walker: Walker): void {
  const trail: Definition[] = [];
  const rest: Iterator<Definition, undefined>[] = [[start].values()];
  while (rest.length > 0) {
    const next = rest.at(-1)?.next().value;
    if (!next) {
      rest.pop();
      const left = trail.pop();
      if (left) walker.leave(left);
    } else if (walker.enter(next, trail)) {
      trail.push(next);
      rest.push(next.uses.values());
    }
  }
}
