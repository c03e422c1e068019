import { Injector, misuse, type Class } from '../injector/index.js';
import { assertInjector } from './injecting-factory.js';
import { InjectingObjectPool } from './injecting-object-pool.js';
import { ManagedList } from './managed-list.js';
import { ObjectPool } from './object-pool.js';
import { unshadowed } from './unshadowed.js';

/**
 * Lends a pool's objects to lists, and can take them back as they leave the page.
 *
 * @example
 * const rows = new PooledRendererFactory(new ObjectPool(Row));
 * rows.manage(list);
 * list.replaceChildren(rows.newInstance());
 */
export class PooledRendererFactory<T extends object> {
  /** Where the renderers come from. */
  readonly pool: ObjectPool<T>;
  readonly #lent = new WeakSet<object>();
  readonly #lists = new Set<ManagedList>();

  constructor(pool: ObjectPool<T>) {
    if (!(pool instanceof ObjectPool)) throw misuse('new PooledRendererFactory()', 'an ObjectPool', pool);
    this.pool = pool;
  }

  /** An idle renderer, or a new one. */
  newInstance(): T {
    const { recycled } = this.pool;
    const renderer = this.pool.get();
    // Its removal from an earlier list may be unreported yet, and must not end this loan.
    if (this.pool.recycled > recycled) for (const list of this.#lists) list.forget(renderer);
    this.#lent.add(renderer);
    return renderer;
  }

  /** Puts a renderer back in the pool. It does not remove it from the page. */
  release(renderer: T): void {
    this.#lent.delete(renderer);
    this.pool.put(renderer);
  }

  /** Releases this factory's renderers as they leave `element`, until the returned function is called. */
  manage(element: Element | ShadowRoot): () => void {
    const list = new ManagedList(element, {
      isLent: (node) => this.#lent.has(node),
      left: (node) => this.#isInUse(node) || this.release(node as object as T), // Only a T is ever lent.
    });
    this.#lists.add(list);
    return () => {
      this.#lists.delete(list);
      list.close();
    };
  }

  #isInUse(node: Node): boolean {
    if (unshadowed(node).isConnected) return true;
    for (const list of this.#lists) if (list.contains(node)) return true;
    return false;
  }
}

/** Shares one pool for each class between lists. Map it with `asSingleton()` to inject it. */
export class PooledRendererFactoryProvider {
  /** Lets an injector build it. */
  static readonly inject = [Injector] as const;
  readonly #injector: Injector;
  readonly #factories = new Map<Class, unknown>();

  constructor(injector: Injector) {
    assertInjector(injector, 'new PooledRendererFactoryProvider()');
    this.#injector = injector;
  }

  /** The one factory for a class. Its renderers are injected. */
  getFactory<T extends object>(type: Class<T>): PooledRendererFactory<T> {
    if (!this.#factories.has(type)) {
      this.#factories.set(type, new PooledRendererFactory(new InjectingObjectPool(this.#injector, type)));
    }
    return this.#factories.get(type) as PooledRendererFactory<T>; // A Map cannot tie a value's type to its key.
  }
}
