import { assertCount } from '../commands/index.js';
import { describe, isConstructor, misuse, nameOf } from '../injector/index.js';
import { assertProperties, type Properties } from './properties.js';

/** How a pool treats the objects that come back. */
export interface PoolOptions<T> {
  /** Clears an object as it is put back. */
  readonly reset?: (object: T) => void;
  /** How many objects may be idle. There is no limit by default. */
  readonly maxSize?: number;
}

/**
 * Hands out objects of one class, and builds one only when none is idle.
 *
 * @example
 * const bullets = new ObjectPool(Bullet, { speed: 8 }, { reset: (bullet) => bullet.stop() });
 * bullets.put(bullets.get());
 */
export class ObjectPool<T extends object> {
  readonly #type: new () => T;
  readonly #properties: Properties<T> | undefined;
  readonly #reset: ((object: T) => void) | undefined;
  readonly #maxSize: number;
  readonly #idle: T[] = [];
  // Entries are overwritten and never deleted, so a pool in steady use allocates nothing.
  readonly #isIdle = new WeakMap<T, boolean>();
  #created = 0;
  #recycled = 0;

  /** `properties` are set once on each object, as it is built. */
  constructor(type: new () => T, properties?: Properties<T>, options: PoolOptions<NoInfer<T>> = {}) {
    const caller = `new ${nameOf(new.target)}()`;
    const { reset, maxSize = Infinity } = options;
    if (!isConstructor(type)) throw misuse(caller, 'a class', type);
    if (reset !== undefined && typeof reset !== 'function')
      throw misuse(caller, 'reset to be a function', reset);
    assertProperties(properties, caller);
    assertCount(maxSize, 0, 'The maxSize of a pool');
    this.#type = type;
    this.#properties = properties;
    this.#reset = reset;
    this.#maxSize = maxSize;
  }

  /** How many objects are idle. */
  get size(): number {
    return this.#idle.length;
  }

  /** How many objects the pool has built. */
  get created(): number {
    return this.#created;
  }

  /** How many calls of `get` built nothing. */
  get recycled(): number {
    return this.#recycled;
  }

  /** The object that was put back last, or a new one. */
  get(): T {
    const object = this.#idle.pop();
    if (!object) return this.#create();
    this.#isIdle.set(object, false);
    this.#recycled++;
    return object;
  }

  /** Resets an object and keeps it, unless `maxSize` are idle. One that is idle or of another class throws. */
  put(object: T): void {
    if (Object(object) !== object || Object.getPrototypeOf(object) !== this.#type.prototype) {
      throw new TypeError(`The pool of ${nameOf(this.#type)} cannot take ${describe(object)}.`);
    }
    if (this.#isIdle.get(object)) {
      throw new Error(`This ${nameOf(this.#type)} is in the pool already. Put it back once for each get().`);
    }
    this.#reset?.(object);
    if (this.size < this.#maxSize) this.#keep(object);
    else this.discard(object);
  }

  /** Builds objects until `size` are idle, or `maxSize` if that is fewer. */
  ensureSize(size: number): void {
    assertCount(size, 0, 'The size given to ensureSize()');
    const wanted = Math.min(size, this.#maxSize);
    if (wanted === Infinity) throw new RangeError('ensureSize(Infinity) needs a pool with a maxSize.');
    while (this.size < wanted) this.#keep(this.#create());
  }

  /** @internal */
  protected build(): T {
    return Object.assign(new this.#type(), this.#properties);
  }

  /** @internal */
  protected discard(_object: T): void {}

  #create(): T {
    const object = this.build();
    this.#created++;
    return object;
  }

  #keep(object: T): void {
    this.#isIdle.set(object, true);
    this.#idle.push(object);
  }
}
