import type { OneOrMany } from '../../run/index.js';
import { nameOf, supplying, type Identifier } from '../../injector/index.js';
import { Conditions } from './conditions.js';
import { assertViewType, isOfType, type ViewType } from './conforms-to.js';
import { TO_FILTER, type Filter, type Matcher } from './filter.js';

/**
 * Matches by classes and interfaces. It locks on first use. Two with the same types name the same mapping.
 *
 * @example
 * mediatorMap.mapMatcher(new TypeMatcher().anyOf(Ship, Rocket).noneOf(Wreck)).toMediator(CraftMediator);
 */
export class TypeMatcher implements Matcher {
  readonly #types = new Types();

  /** An item must be of every one of these. */
  allOf(...types: OneOrMany<ViewType>): this {
    this.#types.add('allOf', types);
    return this;
  }

  /** An item must be of at least one of these. */
  anyOf(...types: OneOrMany<ViewType>): this {
    this.#types.add('anyOf', types);
    return this;
  }

  /** An item must be of none of these. */
  noneOf(...types: OneOrMany<ViewType>): this {
    this.#types.add('noneOf', types);
    return this;
  }

  /** Whether an item meets every condition. With no conditions, nothing matches. */
  matches(item: unknown): boolean {
    return this.#types.matches(item);
  }

  /** Makes any later change throw. */
  lock(): this {
    this.#types.isLocked = true;
    return this;
  }

  /** An unlocked copy. */
  clone(): TypeMatcher {
    const { allOf, anyOf, noneOf } = this.#types;
    return new TypeMatcher()
      .allOf(...allOf)
      .anyOf(...anyOf)
      .noneOf(...noneOf);
  }

  /** @internal */
  [TO_FILTER](caller: string): Filter {
    return this.#types.toFilter(caller);
  }
}

/** The same filter as `new TypeMatcher().allOf(type)` gives. */
export function filterOfType(type: unknown, caller: string): Filter {
  assertViewType(type, caller);
  return new TypeMatcher().allOf(type)[TO_FILTER](caller);
}

class Types extends Conditions<ViewType> {
  protected readonly owner = 'TypeMatcher';

  get isByClass(): boolean {
    return [...this.allOf, ...this.anyOf, ...this.noneOf].every(
      (type) =>
        typeof type === 'symbol' || type[Symbol.hasInstance] === Function.prototype[Symbol.hasInstance],
    );
  }

  override get description(): string {
    const isOneType = this.allOf.size === 1 && this.anyOf.size + this.noneOf.size === 0;
    return isOneType ? nameOf([...this.allOf][0]) : super.description;
  }

  supplies(id: Identifier): boolean {
    const types = [...this.allOf, ...this.anyOf];
    const claims = (type: ViewType) => typeof type === 'function' && isOfType(type.prototype, id);
    return supplying(types)(id, undefined) || (typeof id === 'symbol' && types.some(claims));
  }

  protected holds(item: unknown, type: ViewType): boolean {
    return isOfType(item, type);
  }

  protected checked(type: unknown, caller: string): ViewType {
    assertViewType(type, caller);
    return type;
  }

  protected label(type: ViewType): string {
    return nameOf(type);
  }
}
