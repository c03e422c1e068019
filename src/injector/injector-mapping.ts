import {
  isConstructor,
  isOnePerTree,
  isOwnType,
  type Class,
  type Identifier,
  type Name,
} from './identifier.js';
import type { Buildable } from './inject-list.js';
import { labelOf } from './injection-error.js';
import { misuse } from './names.js';
import { assertDependency, readList } from './point.js';
import {
  ClassProvider,
  FunctionProvider,
  SingletonProvider,
  ValueProvider,
  type Asker,
  type Provider,
} from './provider.js';
import { hasSingletonScope } from './recipe.js';
import type { Singletons } from './singletons.js';

/** Says where the value for an identifier comes from. `injector.map` returns it; `I` is that injector. */
export interface InjectorMapping<T, I> {
  /** A new instance of this class for each request, with its dependencies from the injector that asks. */
  toType<C extends Class<T>>(type: C & Buildable<C>): this;
  /** One instance of the mapped class, built on first use by the injector that maps it. */
  asSingleton(): this;
  /** One instance of this class, built on first use by the injector that maps it. */
  toSingleton<C extends Class<T>>(type: C & Buildable<C>): this;
  /** This value. The injector neither injects into it nor destroys it. */
  toValue(value: T): this;
  /** Whatever the function returns, for each request. It gets the injector that asks. */
  toProvider(provide: (injector: I) => T): this;
  /** Uses the mapping only if no ancestor has one. */
  softly(): this;
  /** Hides the mapping from child injectors. */
  locally(): this;
}

export class Mapping<I extends Asker> implements InjectorMapping<unknown, I> {
  /** Missing for a token that has been given no value yet. */
  provider: Provider<I> | undefined;
  isSoft = false;
  isLocal = false;
  readonly #owner: I;
  readonly #singletons: Singletons;

  constructor(
    readonly id: Identifier,
    readonly name: Name | undefined,
    owner: I,
    singletons: Singletons,
  ) {
    this.#owner = owner;
    this.#singletons = singletons;
    if (isOwnType(id)) this.toType(id);
  }

  toType(type: unknown): this {
    assertBuildable(type, 'toType()');
    // Nobody would hear a signal that is new for each request.
    const isSingle = hasSingletonScope(type) || isOnePerTree(type);
    return isSingle ? this.toSingleton(type) : this.use(new ClassProvider(type));
  }

  asSingleton(): this {
    const type = this.provider?.type;
    if (!type) {
      const label = labelOf(this.id, this.name);
      throw new TypeError(
        `asSingleton() needs a class to build, and ${label} is not mapped to one. Use toSingleton(Class) or toValue().`,
      );
    }
    return this.toSingleton(type);
  }

  toSingleton(type: unknown): this {
    assertBuildable(type, 'toSingleton()');
    return this.use(new SingletonProvider(type, this.#owner, (built) => this.#singletons.keep(built)));
  }

  toValue(value: unknown): this {
    return this.use(new ValueProvider(value));
  }

  toProvider(provide: (injector: I) => unknown): this {
    if (typeof provide !== 'function') throw misuse('toProvider()', 'a function', provide);
    return this.use(new FunctionProvider(this.id, this.name, provide));
  }

  softly(): this {
    this.isSoft = true;
    return this;
  }

  locally(): this {
    this.isLocal = true;
    return this;
  }

  /** Replaces the provider, and destroys the singleton that the last one built. */
  use(provider: Provider<I> | undefined): this {
    const last = this.provider;
    this.provider = provider;
    if (last instanceof SingletonProvider) this.#singletons.destroy(last.instance);
    return this;
  }
}

/** Finds at the call what a circular import does to a class or to its `inject` list. */
export function assertBuildable(type: unknown, caller: string, expected = 'a class'): asserts type is Class {
  if (!isConstructor(type)) throw misuse(caller, expected, type);
  readList(type, assertDependency);
}
