import type { Dependency } from './inject-list.js';
import { nameOf } from './names.js';
import { assertDependency, toPoint, type Point } from './point.js';

const METHODS = Symbol('injected methods');

type Tagged = { [METHODS]?: Map<PropertyKey, () => Point[]> };

/**
 * Calls a method with these dependencies, after the fields are set and before `@postConstruct`.
 *
 * @example
 * ```ts
 * class Report {
 *   @injectMethod(Clock, { id: Printer, optional: true })
 *   connect(clock: Clock, printer?: Printer) {}
 * }
 * ```
 */
export function injectMethod(...dependencies: readonly Dependency[]): MethodDecorator {
  return (prototype: Tagged, key) => {
    assertLegacyDecorator('@injectMethod()', key);
    const where = `@injectMethod() in ${nameOf(prototype)}`;
    for (const entry of dependencies) assertDependency(entry, where);
    const points = () => dependencies.map((entry) => toPoint(entry, where));
    // A copy, so that a subclass adds to its base's methods without changing them.
    prototype[METHODS] = new Map(prototype[METHODS]).set(key, points);
  };
}

export function injectedMethods(prototype: Tagged): [PropertyKey, Point[]][] {
  return Array.from(prototype[METHODS] ?? [], ([key, points]) => [key, points()]);
}

/** Standard decorators get a context object where legacy ones get a key. */
export function assertLegacyDecorator(decorator: string, key: unknown): void {
  if (typeof key === 'object') {
    throw new TypeError(`${decorator} needs "experimentalDecorators": true in tsconfig.json.`);
  }
}
