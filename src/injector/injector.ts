import type { Container } from 'inversify';
import { createContainer } from 'rxlegs/injector/container';
import { Builder } from './builder.js';
import { ContainerLink } from './container-link.js';
import { Fallback } from './fallback.js';
import {
  assertIdentifier,
  isConstructor,
  isOnePerTree,
  type Class,
  type Identifier,
  type Name,
  type TypedIdentifier,
  type ValueOf,
} from './identifier.js';
import type { Buildable } from './inject-list.js';
import { missing, tornDown } from './injection-error.js';
import { assertBuildable, Mapping, type InjectorMapping } from './injector-mapping.js';
import { ABSENT, type Locals } from './locals.js';
import { misuse } from './names.js';
import { assertOptions } from './options.js';
import type { Point, Query } from './point.js';
import { ValueProvider, type Provider } from './provider.js';
import { Registry } from './registry.js';
import { Singletons } from './singletons.js';

/**
 * Maps identifiers to values and builds classes with their dependencies.
 *
 * @example
 * injector.map(Cart).asSingleton();
 * injector.map(String, 'apiUrl').toValue('https://example.com');
 */
export class Injector {
  /** @internal */
  readonly builder: Builder;
  /** @internal */
  readonly singletons: Singletons;
  /** @internal */
  isTornDown = false;
  readonly #parent: Injector | undefined;
  readonly #mappings = new Registry<Mapping<Injector>>();
  #link: ContainerLink | undefined;
  #fallback: Fallback | undefined;

  /** `container` is an existing inversify container, whose bindings become injectable. */
  constructor(options: { parent?: Injector; container?: Container } = {}) {
    assertOptions(options, 'new Injector()', '{ parent, container }');
    const { parent, container } = options;
    if (parent !== undefined && !(parent instanceof Injector)) {
      throw misuse('The option parent', 'an Injector', parent);
    }
    if (container !== undefined && typeof container?.isCurrentBound !== 'function') {
      throw misuse('The option container', 'an inversify Container', container);
    }
    if (parent?.isTornDown) throw new Error('Cannot make a child of an injector that is torn down.');
    this.#parent = parent;
    this.builder = new Builder(this, parent?.builder);
    this.singletons = new Singletons(this.builder);
    this.#link = container && new ContainerLink(container, true);
    this.map(Injector).toValue(this);
  }

  /** The inversify container. What is bound there is injectable here, and what is mapped here is bound there. */
  get container(): Container {
    return this.#linked().container;
  }

  /** Asked last, for an unnamed identifier that nothing maps. `undefined` means no answer. Children ask it too. */
  get fallback(): ((id: Identifier) => unknown) | undefined {
    return this.#fallback?.find;
  }

  set fallback(find: ((id: Identifier) => unknown) | undefined) {
    this.#fallback = find === undefined ? undefined : new Fallback(find);
  }

  /** Starts a mapping, in place of any earlier one. A class maps to new instances of itself until told otherwise. */
  map<I extends Identifier>(id: I & Buildable<I>, name?: Name): InjectorMapping<ValueOf<I>, Injector>;
  map(id: Identifier, name?: Name): InjectorMapping<unknown, Injector> {
    assertIdentifier(id, 'injector.map()', name);
    if (this.isTornDown) throw tornDown('map', id, name);
    const mapping = new Mapping<Injector>(id, name, this, this.singletons);
    this.unmap(id, name);
    this.#mappings.set(id, name, mapping);
    this.#mirror(mapping);
    return mapping;
  }

  /** Removes this injector's mapping, if it has one, and destroys the singleton that it built. */
  unmap(id: Identifier, name?: Name): void {
    assertIdentifier(id, 'injector.unmap()', name);
    const mapping = this.#mappings.get(id, name);
    this.#mappings.delete(id, name);
    this.#link?.unmirror(id, name);
    mapping?.use(undefined);
  }

  /** Whether `get` would find something for this identifier. */
  satisfies(id: Identifier, name?: Name): boolean {
    assertIdentifier(id, 'injector.satisfies()', name);
    return (this.providerOf(id, name) ?? this.lastResort(id, name)) !== undefined;
  }

  /** The value for an identifier. Throws an `InjectionError` if it, or anything that it needs, is missing. */
  get<I extends TypedIdentifier>(id: I, name?: Name): ValueOf<I>;
  get<T = unknown>(id: Identifier, name?: Name): T;
  get(id: Identifier, name?: Name): unknown {
    assertIdentifier(id, 'injector.get()', name);
    return this.resolve({ id, name, optional: false, query: undefined }, undefined);
  }

  /** Builds a new instance, whether or not the class is mapped. */
  instantiate<C extends Class>(type: C & Buildable<C>): InstanceType<C> {
    if (!isConstructor(type)) throw misuse('injector.instantiate()', 'a class', type);
    return this.builder.build(type) as InstanceType<C>;
  }

  /** Injects the fields, setters and methods of an existing object, then runs its `@postConstruct`. */
  injectInto(instance: object): void {
    assertInstance(instance, 'injector.injectInto()');
    const type: unknown = instance.constructor ?? Object;
    assertBuildable(type, 'injector.injectInto()');
    this.builder.stage(type, (recipe) => {
      this.builder.inject(instance, recipe);
      this.builder.activate(instance, recipe);
    });
  }

  /** Runs an object's `@preDestroy`, unless it has run already. */
  destroyInstance(instance: object): void {
    assertInstance(instance, 'injector.destroyInstance()');
    this.singletons.destroyAll([instance]);
  }

  /** An injector that falls back on this one. */
  createChild(): Injector {
    return new Injector({ parent: this });
  }

  /** Destroys this injector's singletons, newest first, and removes its mappings for good. */
  teardown(): void {
    try {
      this.singletons.destroyAll();
    } finally {
      this.isTornDown = true;
      for (const { id, name } of this.#mappings.values()) this.unmap(id, name);
      this.#link?.close();
    }
  }

  /** @internal */
  resolve(point: Point, locals: Locals | undefined): unknown {
    const { id, name } = point;
    if (point.query) return (this.holderOf(point, point.query) ?? this.#linked()).query(point, point.query);
    const local = locals ? locals.find(id, name) : ABSENT;
    if (local !== ABSENT) return local;
    const provider = this.providerOf(id, name) ?? this.lastResort(id, name);
    if (provider) return provider.provide(this, locals);
    if (point.optional) return ABSENT;
    throw this.isTornDown ? tornDown('get', id, name) : missing(id, name);
  }

  /**
   * An instance from the class's mapping, or else a new one.
   * @internal
   */
  obtain<T>(type: Class<T>, locals?: Locals): T {
    const provider = this.providerOf(type, undefined);
    return provider ? (provider.provide(this, locals) as T) : this.builder.build(type, locals);
  }

  /**
   * The nearest mapping or container binding that this injector can see.
   * @internal
   */
  providerOf(id: Identifier, name: Name | undefined, asker: Injector = this): Provider<Injector> | undefined {
    const mapping = this.#mappings.get(id, name);
    const own = mapping?.isLocal && asker !== this ? undefined : mapping?.provider;
    if (own && !mapping?.isSoft) return own;
    return this.#link?.providerOf(id, name) ?? this.#parent?.providerOf(id, name, asker) ?? own;
  }

  /**
   * The nearest container with something for a `@multiInject` or `@tagged` point. A container can be asked
   * about one tag only, so a point with more is left to this injector's own, as a chained one is.
   * @internal
   */
  holderOf(point: Point, query: Query): ContainerLink | undefined {
    if (query.chained || query.tags.length > 1) return this.#linked();
    const link = this.#mappings.get(point.id, point.name) ? this.#linked() : this.#link;
    return link?.holds(point.id, point.name, query.tags[0]) ? link : this.#parent?.holderOf(point, query);
  }

  /**
   * What serves an identifier that nothing maps: the tree's one instance of a signal, or a fallback.
   * @internal
   */
  lastResort(id: Identifier, name: Name | undefined): Provider<Injector> | undefined {
    if (name !== undefined) return undefined;
    const needsNoMapping = isOnePerTree(id);
    if (needsNoMapping && !this.#parent && !this.#mappings.get(id, name)) {
      this.map(id);
      return this.providerOf(id, name);
    }
    const value = needsNoMapping ? undefined : this.#fallback?.ask(id);
    return value === undefined ? this.#parent?.lastResort(id, name) : new ValueProvider(value);
  }

  // A container costs 25 µs and 19 kB, so it is made on first use.
  #linked(): ContainerLink {
    if (!this.#link) {
      const container = createContainer(this.#parent?.container);
      this.#link = new ContainerLink(container, false);
      for (const mapping of this.#mappings.values()) this.#mirror(mapping);
    }
    return this.#link;
  }

  #mirror({ id, name }: Mapping<Injector>): void {
    this.#link?.mirror(id, name, () => this.get(id, name));
  }
}

function assertInstance(instance: unknown, caller: string): void {
  if (typeof instance !== 'object' || instance === null) throw misuse(caller, 'an object', instance);
}
