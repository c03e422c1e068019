import { isClassWith, misuse, nameOf, type Class, type Injector } from '../injector/index.js';
import { isThenable } from '../operators/index.js';

/** Installs a context's extensions and runs its configs, each once. */
export class Setup<C> {
  readonly #context: C;
  readonly #injector: Injector;
  readonly #extensions = new Set<unknown>();
  readonly #configs = new Set<unknown>();
  /** Configs that wait for `initialize`; gone once they have all run. */
  #waiting: unknown[] | undefined = [];

  constructor(context: C, injector: Injector) {
    this.#context = context;
    this.#injector = injector;
  }

  /** The configs that have yet to run. */
  get waiting(): readonly unknown[] {
    return this.#waiting ?? [];
  }

  install(extension: unknown): void {
    if (!isClassWith('extend', extension) && !has(extension, 'extend')) {
      throw misuse('context.install()', 'a class or object with extend(context)', extension);
    }
    once(this.#extensions, extension, () =>
      assertSynchronous(this.#call(extension, 'extend', this.#context), 'extension', extension),
    );
  }

  configure(config: unknown): void {
    if (typeof config !== 'function' && !has(config, 'configure')) {
      throw misuse('context.configure()', 'a function, or a class or object with configure()', config);
    }
    once(this.#configs, config, () => (this.#waiting ? this.#waiting.push(config) : this.#run(config)));
  }

  /** A config that fails stays at the head, for the next `initialize`. */
  *runWaiting(): Iterable<void> {
    const waiting = this.#waiting ?? [];
    for (let config; (config = waiting.shift()); yield) {
      try {
        this.#run(config);
      } catch (error) {
        waiting.unshift(config);
        throw error;
      }
    }
    this.#waiting = undefined;
  }

  #run(config: unknown): void {
    const isFunction = typeof config === 'function' && !isClassWith('configure', config);
    if (!isFunction && typeof config === 'object' && config) this.#injector.injectInto(config);
    const result = isFunction
      ? (config as (context: C) => unknown)(this.#context)
      : this.#call(config, 'configure');
    assertSynchronous(result, 'config', config);
  }

  #call(given: unknown, method: string, ...args: unknown[]): unknown {
    const target: unknown = typeof given === 'function' ? this.#injector.instantiate(given as Class) : given;
    if (!has(target, method)) throw new TypeError(`${nameOf(given)} has no ${method}() method.`);
    return target[method]?.(...args);
  }
}

function assertSynchronous(result: unknown, kind: 'config' | 'extension', culprit: unknown): void {
  if (!isThenable(result)) return;
  throw new TypeError(
    `The ${kind} ${nameOf(culprit)} returned a promise, but ${kind}s are synchronous. Await in context.before('initialize', …).`,
  );
}

function has(value: unknown, method: string): value is Record<string, (...args: unknown[]) => unknown> {
  return typeof (value as Record<string, unknown> | null | undefined)?.[method] === 'function';
}

/** One that throws has not happened, and may be tried again. */
function once(seen: Set<unknown>, item: unknown, work: () => void): void {
  if (seen.has(item)) return;
  seen.add(item);
  try {
    work();
  } catch (error) {
    seen.delete(item);
    throw error;
  }
}
