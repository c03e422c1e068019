import type { Class } from '../injector/index.js';

/** Whether a class's instances will have a method, without building one. */
export function hasMethod(type: Class, key: PropertyKey): boolean {
  if (key in type.prototype) return true;
  // A method that is a field exists only on instances, but the source shows it.
  const assignment = new RegExp(`(?<![\\w$])${String(key).replace(/\W/g, '\\$&')}(\\s*=(?!=)|["']\\s*,)`);
  for (let at: unknown = type; typeof at === 'function'; at = Object.getPrototypeOf(at)) {
    if (assignment.test(Function.prototype.toString.call(at))) return true;
  }
  return false;
}
