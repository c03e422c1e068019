import {
  isInstance,
  nameOf,
  supplying,
  type Class,
  type Site,
  type Supplied,
  type WiringCheck,
} from '../injector/index.js';
import type { Callable } from './guards.js';
import { hasMethod } from './has-method.js';
import { noMethod } from './perform.js';
import { toLocal } from './locals.js';
import { shapeOf, type Plan } from './plan.js';
import { taggedMethod } from './tags.js';

/** Checks what a run of this plan would build and call: guards, command, hooks and a macro's steps. */
export function checkPlan(
  check: WiringCheck,
  plan: Plan,
  outer: Site,
  enclosing: readonly Class[] = [],
): void {
  const { command, method } = plan;
  const site = { ...outer, supplied: withValues(plan.payloads, outer.supplied) };
  const inside = { ...site, path: [...site.path, nameOf(command)] };

  checkCallables(check, plan.guards, inside);
  const built = site.isReplaced?.(command) ? undefined : (check.obtain(command, site) as Class | undefined);
  checkCallables(check, plan.hooks, {
    ...inside,
    supplied: supplying([command, built ?? command], site.supplied),
  });
  if (!built) return;

  const key = method ?? (hasMethod(built, 'execute') ? 'execute' : taggedMethod(built.prototype as object));
  if (key === undefined || !hasMethod(built, key)) check.add(noMethod(command, key), inside.path);

  // A lazy macro may hold itself.
  const shape = enclosing.includes(built) ? undefined : shapeOf(built);
  try {
    shape?.verify?.(site.injector);
  } catch (error) {
    check.add(error as Error, inside.path);
  }
  const forSteps = nameOf(command) === shape?.kind ? site : inside;
  for (const step of new Set(shape?.steps)) checkPlan(check, step, forSteps, [...enclosing, built]);
}

/** Checks the guards or hooks that are classes. */
export function checkCallables(check: WiringCheck, callables: readonly Callable[], site: Site): void {
  for (const { type, method, name } of callables) {
    const built = type && (check.obtain(type, site) as Class | undefined);
    if (built && !hasMethod(built, method)) {
      check.add(new TypeError(`${name} has no ${method}() method.`), [...site.path, name]);
    }
  }
}

function withValues(values: readonly unknown[], outer: Supplied): Supplied {
  const locals = values.map(toLocal);
  return (id, name) =>
    locals.some(
      (local) => local.name === name && (local.id ? local.id === id : isInstance(local.value, id)),
    ) || outer(id, name);
}
