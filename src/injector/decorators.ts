import { inject as inversifyInject, type ServiceIdentifier } from 'inversify';
import { assertIdentifier, type Identifier } from './identifier.js';
import type { Dependency } from './inject-list.js';
import { nameOf } from './names.js';
import { assertDependency, toPoint, type Point } from './point.js';

const METHODS = Symbol('injected methods');

type Tagged = { [METHODS]?: Map<PropertyKey, () => Point[]> };

/**
 * Injects a constructor parameter, a field or a setter. It is inversify's decorator, and also takes
 * another injector's key, such as Angular's `InjectionToken`.
 */
export function inject(id: Identifier): MethodDecorator & ParameterDecorator & PropertyDecorator {
  const decorate = inversifyInject(id as ServiceIdentifier) as (...args: unknown[]) => void;
  return (target: object, key: unknown, position?: unknown) => {
    assertLegacyDecorator('@inject()', key);
    assertIdentifier(id, `@inject() in ${nameOf(target)}`);
    decorate(target, key, position);
  };
}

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
