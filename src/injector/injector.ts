import type { Container } from 'inversify';
import { Builder } from './builder.js';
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
import { missing, tornDown, untagged } from './injection-error.js';
import { assertBuildable, Mapping, type InjectorMapping } from './injector-mapping.js';
import { BindingRequest } from './inversify/binding-request.js';
import { Containers } from './inversify/containers.js';
import { ABSENT, type Locals } from './locals.js';
import { misuse } from './names.js';
import { assertOptions } from './options.js';
import type { Point } from './point.js';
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
  readonly containers: Containers;
  /** @internal */
  isTornDown = false;
  readonly #parent: Injector | undefined;
  readonly #mappings = new Registry<Mapping<Injector>>();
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
    this.containers = new Containers(this, this.#mappings, parent?.containers, container);
    this.builder = new Builder(this, this.containers.tree, parent?.builder);
    this.singletons = new Singletons(this.builder);
    this.map(Injector).toValue(this);
  }

  /** The inversify container. What is bound there is injectable here, and what is mapped here is bound there. */
  get container(): Container {
    return this.containers.open().container;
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
    this.containers.link?.mirrors.add(id, name);
    return mapping;
  }

  /** Removes this injector's mapping, if it has one, and destroys the singleton that it built. */
  unmap(id: Identifier, name?: Name): void {
    assertIdentifier(id, 'injector.unmap()', name);
    const mapping = this.#mappings.get(id, name);
    this.#mappings.delete(id, name);
    this.containers.link?.mirrors.remove(id, name);
    mapping?.use(undefined);
  }

  /** Whether `get` would find something for this identifier. */
  satisfies(id: Identifier, name?: Name): boolean {
    assertIdentifier(id, 'injector.satisfies()', name);
    return (
      this.find({ id, name, optional: false, query: undefined }, new BindingRequest(id, name)) !== undefined
    );
  }

  /** The value for an identifier. Throws an `InjectionError` if it, or anything that it needs, is missing. */
  get<I extends TypedIdentifier>(id: I, name?: Name): ValueOf<I>;
  get<T = unknown>(id: Identifier, name?: Name): T;
  get(id: Identifier, name?: Name): unknown {
    assertIdentifier(id, 'injector.get()', name);
    return this.resolve({ id, name, optional: false, query: undefined }, undefined, undefined);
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
      this.containers.close(this.singletons);
    }
  }

  /** @internal */
  resolve(point: Point, locals: Locals | undefined, parent: BindingRequest | undefined): unknown {
    const { id, name, query } = point;
    const local = locals && !query ? locals.find(id, name) : ABSENT;
    if (local !== ABSENT) return local;
    const isTracked = this.containers.tree.hasContainer || query !== undefined;
    const request = isTracked ? new BindingRequest(id, name, parent, query?.tags) : undefined;
    const provider = this.find(point, request);
    return provider ? provider.provide(this, locals, request) : this.#nothingFor(point, locals);
  }

  /**
   * What serves a point. Autobinding is the last of all, since it takes any class.
   * @internal
   */
  find({ id, name, query }: Point, request: BindingRequest | undefined): Provider<Injector> | undefined {
    const provider =
      query && request
        ? this.containers.answer(request, query)
        : (this.providerOf(id, name, this, request) ?? this.lastResort(id, name));
    return provider ?? (request && this.containers.autobind(request, query));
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
  providerOf(
    id: Identifier,
    name: Name | undefined,
    asker: Injector = this,
    request?: BindingRequest,
  ): Provider<Injector> | undefined {
    const mapping = this.#mappings.get(id, name);
    const own = mapping?.isLocal && asker !== this ? undefined : mapping?.provider;
    if (own && !mapping?.isSoft) return own;
    const bound = this.containers.link?.providerOf(id, name, request);
    return bound ?? this.#parent?.providerOf(id, name, asker, request) ?? own;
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

  /** @internal */
  get mappings(): readonly Mapping<Injector>[] {
    return this.#mappings.values();
  }

  #nothingFor({ id, name, optional, query }: Point, locals: Locals | undefined): unknown {
    if (query?.isMultiple) return [];
    if (optional) return ABSENT;
    if (this.isTornDown) throw tornDown('get', id, name);
    throw query ? untagged(id, name) : missing(id, name, locals?.advice);
  }
}

function assertInstance(instance: unknown, caller: string): void {
  if (typeof instance !== 'object' || instance === null) throw misuse(caller, 'an object', instance);
}
