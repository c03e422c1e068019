import type { Builder } from './builder.js';
import type { Class, Identifier, Name } from './identifier.js';
import { circular, InjectionError, labelOf } from './injection-error.js';
import type { BindingRequest } from './inversify/binding-request.js';
import type { Visitor } from './inversify/bindings.js';
import { ABSENT, type Locals } from './locals.js';

/** The injector that a request came to. */
export interface Asker {
  readonly builder: Builder;
}

/** Where the value of a mapping comes from. */
export interface Provider<A extends Asker = never> {
  /** The class that it builds, if that is known. */
  readonly type?: Class<unknown>;
  /** For a singleton, the injector that builds and owns it. */
  readonly owner?: A;
  /** For a container's binding, goes through what the container would build. */
  readonly walk?: (visit: Visitor) => void;
  provide(asker: A, locals?: Locals, request?: BindingRequest): unknown;
}

/** Whether each request gets a new instance, which is then the asker's to destroy. */
export function buildsAnew(provider: Provider<Asker>): boolean {
  return provider.type !== undefined && provider.owner === undefined;
}

export class ValueProvider implements Provider {
  constructor(readonly value: unknown) {}

  provide(): unknown {
    return this.value;
  }
}

export class ClassProvider implements Provider {
  // Another injector may ask in mid-build without a cycle, since it has other mappings.
  #buildingFor: Asker | undefined;

  constructor(readonly type: Class<unknown>) {}

  provide(asker: Asker, locals?: Locals, request?: BindingRequest): unknown {
    const outer = this.#buildingFor;
    if (outer === asker) throw circular(this.type);
    const leave = () => void (this.#buildingFor = outer);
    this.#buildingFor = asker;
    try {
      return asker.builder.build(this.type, locals, leave, request);
    } finally {
      leave();
    }
  }
}

export class SingletonProvider<A extends Asker> implements Provider<A> {
  instance: unknown = ABSENT;
  #building = false;
  readonly #onBuilt: (instance: object) => void;

  constructor(
    readonly type: Class<unknown>,
    readonly owner: A,
    onBuilt: (instance: object) => void,
  ) {
    this.#onBuilt = onBuilt;
  }

  provide(_asker: A, _locals?: Locals, request?: BindingRequest): unknown {
    return this.instance === ABSENT ? this.#build(request) : this.instance;
  }

  #build(request: BindingRequest | undefined): unknown {
    if (this.#building) throw circular(this.type);
    this.#building = true;
    try {
      // Kept before @postConstruct, which may start a command that injects this singleton.
      const keep = (built: unknown) => (this.instance = built);
      const instance = this.owner.builder.build(this.type, undefined, keep, request);
      this.#onBuilt(instance as object);
      return instance;
    } catch (error) {
      this.instance = ABSENT;
      throw error;
    } finally {
      this.#building = false;
    }
  }
}

export class FunctionProvider<A extends Asker> implements Provider<A> {
  #providingFor: A | undefined;

  constructor(
    readonly id: Identifier,
    readonly name: Name | undefined,
    readonly make: (asker: A) => unknown,
  ) {}

  provide(asker: A): unknown {
    const outer = this.#providingFor;
    if (outer === asker) throw circular(this.id, this.name);
    this.#providingFor = asker;
    try {
      return this.make(asker);
    } catch (error) {
      throw InjectionError.via(error, labelOf(this.id, this.name));
    } finally {
      this.#providingFor = outer;
    }
  }
}
