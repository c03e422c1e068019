import type { Class } from '../../injector/index.js';
import { quote, type Problems } from '../format/problems.js';
import type { Layout } from '../map/layout.js';
import type { Assignments } from './assignments.js';
import { isComponentClass } from './class-paths.js';
import type { Definition, Outline } from './outline.js';
import type { Registry } from './registry.js';
import type { Styles } from './styles.js';

/** What a load has worked out by the time its styles can be checked. */
export interface Loaded {
  readonly outline: Outline;
  /** Each definition comes after those that it uses. */
  readonly ordered: readonly Definition[];
  readonly layouts: ReadonlyMap<Definition, Layout>;
  readonly styles: Styles;
  readonly registry: Registry;
  readonly assignments: Assignments;
  readonly problems: Problems;
}

/** The classes behind each target. */
type Reach = Map<string, Set<Class>>;

/** Checks that every selector matches a component, and tries every declaration, even one that never wins. */
export function checkStyles(loaded: Loaded): void {
  const { outline, styles, assignments, problems } = loaded;
  const { reaches, unsure } = reachOfEach(loaded);
  const anywhere = everyClass(loaded);

  for (const { selector, declarations, owner } of styles.all) {
    const { target, place } = selector;
    const name = target.slice(1);
    const isClass = target.startsWith('.');
    const matched = owner ? reaches.get(owner)?.get(target) : anywhere.get(target);
    const exists = isClass ? anywhere.has(target) : outline.componentIds.has(name);

    if (!matched && isClass && !exists) {
      const meant = problems.nearest(name, namesIn(anywhere.keys(), '.'));
      problems.addUnmatched(place, `Unknown class ${quote(name)} in a selector.`, meant);
    } else if (!matched && owner && !(exists && unsure.has(owner))) {
      const present = namesIn(targetsIn(owner, loaded), target.charAt(0));
      const meant = problems.nearest(name, unsure.has(owner) && !isClass ? outline.componentIds : present);
      const what = `${isClass ? 'of class' : 'with the id'} ${quote(name)}`;
      problems.addUnmatched(place, `The ${owner.kind} ${quote(owner.id)} has no component ${what}.`, meant);
    }
    const types = [...(matched ?? anywhere.get(target) ?? [])];
    for (const declaration of declarations) assignments.check(declaration, types);
  }
}

/** For each id, the classes behind the targets that its selectors name. It also styles whatever extends it. */
function reachOfEach({ ordered, layouts, styles }: Loaded) {
  const asked = new Map<Definition, string[]>();
  for (const { selector, owner } of styles.all) {
    if (!owner) continue;
    if (!asked.has(owner)) asked.set(owner, []);
    asked.get(owner)?.push(selector.target);
  }
  const wanted = new Set([...asked.values()].flat());
  const gathered = new Map<Definition, Reach>();
  const gatheredBy = (definition: Definition) => gathered.get(definition) as Reach;
  for (const definition of ordered) {
    const reach: Reach = new Map();
    gathered.set(definition, reach);
    const layout = layouts.get(definition);
    if (!layout) for (const used of definition.uses) addAll(reach, gatheredBy(used));
    for (const part of layout?.parts ?? []) {
      for (const target of styles.targetsOf(part)) if (wanted.has(target)) add(reach, target, part.type);
    }
  }

  const reaches = new Map<Definition, Reach>();
  const unsure = new Set(ordered.filter(({ isIncomplete }) => isIncomplete));
  for (const definition of ordered.toReversed()) {
    const reach = gatheredBy(definition);
    const named = (asked.get(definition) ?? []).filter((target) => reach.has(target));
    reaches.set(definition, new Map(named.map((target) => [target, new Set(reach.get(target))])));
    const parents = layouts.has(definition) ? definition.uses : [];
    parents.forEach((parent, at) => {
      // The last parent takes over the larger of the two, or each link of a chain would copy all below it.
      const own = gatheredBy(parent);
      const takesOver = at === parents.length - 1 && reach.size > own.size;
      gathered.set(parent, takesOver ? addAll(reach, own) : addAll(own, reach));
      if (unsure.has(definition)) unsure.add(parent);
    });
  }
  return { reaches, unsure };
}

/** The registered component classes, and those that entity classes bring. */
function everyClass({ registry, layouts, styles }: Loaded): Reach {
  const types = new Set(registry.classes.filter(isComponentClass));
  for (const { parts } of layouts.values()) for (const { type } of parts) types.add(type);
  const reach: Reach = new Map();
  for (const type of types) {
    for (const target of styles.targetsOf({ type, id: undefined })) add(reach, target, type);
  }
  return reach;
}

function* targetsIn(definition: Definition, loaded: Loaded): Iterable<string> {
  const layout = loaded.layouts.get(definition);
  if (layout) for (const part of layout.parts) yield* loaded.styles.targetsOf(part);
  else for (const used of definition.uses) yield* targetsIn(used, loaded);
}

function* namesIn(targets: Iterable<string>, mark: string): Iterable<string> {
  for (const target of targets) if (target.startsWith(mark)) yield target.slice(1);
}

function add(reach: Reach, target: string, type: Class): void {
  reach.set(target, (reach.get(target) ?? new Set<Class>()).add(type));
}

function addAll(reach: Reach, other: Reach): Reach {
  for (const [target, types] of other) for (const type of types) add(reach, target, type);
  return reach;
}
