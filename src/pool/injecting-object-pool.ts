import type { Class, Injector } from '../injector/index.js';
import { assertInjector, InjectingFactory } from './injecting-factory.js';
import { ObjectPool, type PoolOptions } from './object-pool.js';
import type { Properties } from './properties.js';

/**
 * An {@link ObjectPool} whose objects are injected, once, as they are built. One that is dropped because
 * the pool is full has its `@preDestroy` run.
 *
 * @example
 * const enemies = new InjectingObjectPool(context.injector, Enemy);
 */
export class InjectingObjectPool<T extends object> extends ObjectPool<T> {
  readonly #injector: Injector;
  readonly #factory: InjectingFactory<T>;

  constructor(
    injector: Injector,
    type: Class<T>,
    properties?: Properties<T>,
    options?: PoolOptions<NoInfer<T>>,
  ) {
    assertInjector(injector, 'new InjectingObjectPool()');
    super(type as new () => T, properties, options); // Only the injector calls the constructor.
    this.#injector = injector;
    this.#factory = new InjectingFactory(injector, type, properties);
  }

  /** @internal */
  protected override build(): T {
    return this.#factory.newInstance();
  }

  /** @internal */
  protected override discard(object: T): void {
    this.#injector.destroyInstance(object);
  }
}
