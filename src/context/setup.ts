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

  install(extension: unknown): void {
    if (!isClassWith('extend', extension) && !has(extension, 'extend')) {
      throw misuse('context.install()', 'a class or object with extend(context)', extension);
    }
    once(this.#extensions, extension, () => this.#call(extension, 'extend', this.#context));
  }

  configure(config: unknown): void {
    if (typeof config !== 'function' && !has(config, 'configure')) {
      throw misuse('context.configure()', 'a function, or a class or object with configure()', config);
    }
    once(this.#configs, config, () => (this.#waiting ? this.#waiting.push(config) : this.#run(config)));
  }

  /** A config that fails stays at the head, for the next `initialize`. */
  *runWaiting(): Iterable<void> {
    for (; this.#waiting?.length; this.#waiting.shift()) yield this.#run(this.#waiting[0]);
    this.#waiting = undefined;
  }

  #run(config: unknown): void {
    const isFunction = typeof config === 'function' && !isClassWith('configure', config);
    if (!isFunction && typeof config === 'object' && config) this.#injector.injectInto(config);
    const result = isFunction
      ? (config as (context: C) => unknown)(this.#context)
      : this.#call(config, 'configure');
    if (isThenable(result)) {
      throw new TypeError(
        `The config ${nameOf(config)} returned a promise, but configs are synchronous. Await in context.before('initialize', …).`,
      );
    }
  }

  #call(given: unknown, method: string, ...args: unknown[]): unknown {
    const target = typeof given === 'function' ? this.#injector.instantiate(given as Class) : given;
    if (!has(target, method)) throw new TypeError(`${nameOf(given)} has no ${method}() method.`);
    return target[method]?.(...args);
  }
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
