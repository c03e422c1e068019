import type { OneOrMany } from '../../run/index.js';
import { isConstructor, misuse, type Class } from '../../injector/index.js';
import { Conditions } from './conditions.js';
import { TO_FILTER, type Filter, type Matcher } from './filter.js';

const PACKAGE = Symbol('package');

/**
 * Names the package of a class, and of subclasses that name none, for a {@link PackageMatcher}.
 *
 * @example
 * @inPackage('game.enemies') class Drone {}
 */
export function inPackage(name: string): (type: Class, context?: unknown) => void {
  checkedName(name, '@inPackage()');
  return (type) => {
    if (!isConstructor(type)) throw misuse('@inPackage()', 'to decorate a class', type);
    Object.defineProperty(type.prototype, PACKAGE, { value: name });
  };
}

/**
 * Matches by the package that `@inPackage` names. `game` contains `game.enemies`, and not `gamepad`.
 * It locks on first use.
 *
 * @example
 * new PackageMatcher().require('game').noneOf('game.scenery');
 */
export class PackageMatcher implements Matcher {
  readonly #packages = new Packages();
  #required: string | undefined;

  /** An item must be in this package. It can be called once. */
  require(name: string): this {
    if (this.#required !== undefined) {
      throw new Error(`This PackageMatcher requires '${this.#required}' already. For a choice, use anyOf().`);
    }
    this.#packages.add('allOf', [checkedName(name, 'PackageMatcher.require()')], 'require');
    this.#required = name;
    return this;
  }

  /** An item must be in every one of these. */
  allOf(...names: OneOrMany<string>): this {
    this.#packages.add('allOf', names);
    return this;
  }

  /** An item must be in at least one of these. */
  anyOf(...names: OneOrMany<string>): this {
    this.#packages.add('anyOf', names);
    return this;
  }

  /** An item must be in none of these. */
  noneOf(...names: OneOrMany<string>): this {
    this.#packages.add('noneOf', names);
    return this;
  }

  /** Whether an item meets every condition. With no conditions, nothing matches. */
  matches(item: unknown): boolean {
    return this.#packages.matches(item);
  }

  /** Makes any later change throw. */
  lock(): this {
    this.#packages.isLocked = true;
    return this;
  }

  /** @internal */
  [TO_FILTER](caller: string): Filter {
    return this.#packages.toFilter(caller);
  }
}

class Packages extends Conditions<string> {
  readonly isByClass = true;
  protected readonly owner = 'PackageMatcher';

  supplies(): boolean {
    return false;
  }

  protected holds(item: unknown, name: string): boolean {
    const own = (item as { [PACKAGE]?: string } | null | undefined)?.[PACKAGE];
    return own !== undefined && `${own}.`.startsWith(`${name}.`);
  }

  protected checked(name: unknown, caller: string): string {
    return checkedName(name, caller);
  }

  protected label(name: string): string {
    return name;
  }
}

function checkedName(name: unknown, caller: string): string {
  if (typeof name === 'string' && /^[^.\s*]+(\.[^.\s*]+)*$/.test(name)) return name;
  throw misuse(caller, "a package name such as 'game.enemies'", name);
}
