// What `AsyncLocalStorage` holds at one moment. A browser has no such thing, and there all of this does nothing.
import { Observable, Subscription, type MonoTypeOperatorFunction, type Observer } from 'rxjs';

export interface AsyncContext {
  runInAsyncScope(work: () => void): void;
}

interface Storage<T> {
  run(value: T, work: () => void): void;
  getStore(): T | undefined;
  disable(): void;
}

interface AsyncHooks {
  AsyncResource: new (type: string) => AsyncContext;
  AsyncLocalStorage: new <T>() => Storage<T>;
}

type Globals = { process?: { getBuiltinModule?(id: string): unknown } };

// Not an import, which a bundler would try to resolve for the browser.
const hooks = (globalThis as Globals).process?.getBuiltinModule?.('node:async_hooks') as
  AsyncHooks | undefined;
const AsyncResource = hooks?.AsyncResource;

/** Calls `work` at once, in surroundings of its own. */
export type Around = (work: () => void) => void;

export function captureAsyncContext(): AsyncContext | undefined {
  return AsyncResource && new AsyncResource('rxlegs');
}

export function inAsyncContext(context: AsyncContext | undefined, work: () => void): void {
  if (!context) return work();
  // In a copy, since before Node 24 `AsyncLocalStorage.run` writes on the resource that is current.
  context.runInAsyncScope(() => captureAsyncContext()?.runInAsyncScope(work));
}

const { then } = Promise.prototype as { then: unknown };
const nativeThen = String(then).includes('[native code]') ? then : undefined;

/** Whether it calls back once, and in the context in which `then` was called. One of zone.js does not. */
export function isNativePromise(promise: PromiseLike<unknown>): boolean {
  return promise.then === nativeThen;
}

/** A value that some work can read: across its awaits on Node, and up to its first await elsewhere. */
export class AsyncVariable<T> {
  readonly #storage = hooks && new hooks.AsyncLocalStorage<T>();
  #current: T | undefined;

  get value(): T | undefined {
    return this.#storage ? this.#storage.getStore() : this.#current;
  }

  run(value: T, work: () => void): void {
    if (this.#storage) return this.#storage.run(value, work);
    const outer = this.#current;
    this.#current = value;
    try {
      work();
    } finally {
      this.#current = outer;
    }
  }

  /** Until the next `run`. While a storage is in use, Node keeps it alive and slows every promise. */
  release(): void {
    this.#storage?.disable();
  }
}

/** Subscribes to the source, and passes on what it says, inside `around`. */
export function within<T>(around: Around): MonoTypeOperatorFunction<T> {
  return (source) =>
    new Observable((subscriber) => {
      const relay = new Relay(subscriber, around);
      subscriber.add(relay);
      around(() => relay.add(source.subscribe(relay)));
    });
}

/** RxJS takes an observer that is also a subscription as the subscriber, so it can stop a synchronous source. */
class Relay<T> extends Subscription implements Observer<T> {
  constructor(
    readonly observer: Observer<T>,
    readonly around: Around,
  ) {
    super();
  }

  next(value: T): void {
    this.around(() => this.observer.next(value));
  }

  error(error: unknown): void {
    this.around(() => this.observer.error(error));
  }

  complete(): void {
    this.around(() => this.observer.complete());
  }
}
