import { isOwnType, type Identifier, type Name } from './identifier.js';
import type { Advice } from './locals.js';
import { nameOf } from './names.js';

/** A dependency is missing or circular, or a class cannot be built. The message gives the path and the fix. */
export class InjectionError extends Error {
  override readonly name = 'InjectionError';
  /** What needed what, outermost first. */
  readonly path: readonly string[];
  readonly #problem: string;
  readonly #fix: string;

  /** The message is the problem, the path and then the fix. */
  constructor(problem: string, fix: string, path: readonly string[] = [], options?: ErrorOptions) {
    super(`${problem}${path.length > 1 ? ` (${path.join(' → ')})` : ''}. ${fix}`, options);
    this.path = path;
    this.#problem = problem;
    this.#fix = fix;
  }

  /**
   * Lengthens the path of an `InjectionError` on its way out, so that a build that succeeds keeps no path.
   * Any other error passes unchanged.
   * @internal
   */
  static via<E>(error: E, ...names: readonly string[]): E | InjectionError {
    if (!(error instanceof InjectionError) || names.length === 0) return error;
    const options = 'cause' in error ? { cause: error.cause } : undefined;
    return new InjectionError(error.#problem, error.#fix, [...names, ...error.path], options);
  }
}

/** Another injector's key, such as Angular's `InjectionToken`, describes itself in `toString`. */
export function labelOf(id: Identifier, name?: Name): string {
  const key = id as { toString?: () => string };
  const speaks = typeof id === 'object' && key.toString && key.toString !== Object.prototype.toString;
  return `${speaks ? key.toString?.() : nameOf(id)}${name === undefined ? '' : ` named ${nameOf(name)}`}`;
}

export function missing(id: Identifier, name: Name | undefined, advice?: Advice): InjectionError {
  const label = labelOf(id, name);
  const map = `injector.map(${labelOf(id)}${name === undefined ? '' : `, ${nameOf(name)}`})`;
  const fix = advice?.(id, name) ?? `Map it with ${map}${isOwnType(id) ? '' : '.toValue(…)'}.`;
  return new InjectionError(`Nothing is mapped for ${label}`, fix, [label]);
}

export function untagged(id: Identifier, name: Name | undefined): InjectionError {
  const label = labelOf(id, name);
  const fix = `Bind it with injector.container.bind(${labelOf(id)}), and whenTagged().`;
  return new InjectionError(`Nothing is bound for ${label} with that tag`, fix, [label]);
}

export function tornDown(action: string, id: Identifier, name: Name | undefined): InjectionError {
  const label = labelOf(id, name);
  const reason = 'The injector is torn down, or its context destroyed.';
  return new InjectionError(`Cannot ${action} ${label}`, reason, [label]);
}

export function circular(id: Identifier, name?: Name): InjectionError {
  const label = labelOf(id, name);
  const fix = 'Break the cycle, or inject the Injector and get one of them when it is needed.';
  return new InjectionError(`${label} has a circular dependency`, fix, [label]);
}

export function asynchronous(owner: unknown, key: PropertyKey): InjectionError {
  return new InjectionError(
    `@postConstruct ${nameOf(owner)}.${String(key)}() is asynchronous, but building is synchronous`,
    "Await the service in context.before('initialize', …) and map it with toValue().",
  );
}
