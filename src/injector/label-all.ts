import { isConstructor } from './identifier.js';
import { misuse } from './names.js';

/**
 * Gives each class its key as its `label`, unless it has one of its own, so that errors and traces keep
 * their names in a minified build. It takes a module namespace too, and skips whatever is no class.
 *
 * @example
 * labelAll({ PlaceOrder, ChargeCard });
 */
export function labelAll(classes: object): void {
  if (typeof classes !== 'object' || classes === null || Array.isArray(classes)) {
    throw misuse('labelAll()', 'classes by name, such as { PlaceOrder }', classes);
  }
  for (const [label, type] of Object.entries(classes)) {
    // A module's `default` is no name, and would take the place of the class's real one.
    if (label === 'default' || !isClass(type) || Object.hasOwn(type, 'label')) continue;
    // Defined, since a base's `label` may be a getter. A frozen class keeps its name.
    Reflect.defineProperty(type, 'label', { value: label, writable: true, configurable: true });
  }
}

/** A plain function has a prototype too, but one that can be replaced and that holds no method. */
function isClass(value: unknown): value is object {
  if (!isConstructor(value)) return false;
  const isFixed = !Object.getOwnPropertyDescriptor(value, 'prototype')?.writable;
  return isFixed || Reflect.ownKeys(Object(value.prototype) as object).length > 1;
}
