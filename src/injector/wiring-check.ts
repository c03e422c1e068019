import type { Class, Identifier, Name } from './identifier.js';
import { circular, InjectionError, missing, untagged } from './injection-error.js';
import type { Injector } from './injector.js';
import { nameOf } from './names.js';
import type { Point } from './point.js';

/** One thing that would fail at run time. */
export interface WiringProblem {
  /** What needs what, such as `PlaceOrder → SendReceipt → Mailer`. */
  readonly path: string;
  /** What is wrong, where, and how to fix it. */
  readonly message: string;
}

/** Whether the locals will hold a value for an identifier. */
export type Supplied = (id: Identifier, name: Name | undefined) => boolean;

/** Where a class would be built: by which injector, with which locals, and for whom. */
export interface Site {
  readonly injector: Injector;
  readonly supplied: Supplied;
  readonly path: readonly string[];
}

export const nothingSupplied: Supplied = () => false;

/** Adds to `outer` instances of these classes, with their bases, and these tokens. */
export function supplying(ids: readonly Identifier[], outer = nothingSupplied): Supplied {
  const covers = (given: Identifier, id: Identifier) =>
    given === id || (typeof id === 'function' && Object.prototype.isPrototypeOf.call(id, given));
  return (id, name) => (name === undefined && ids.some((given) => covers(given, id))) || outer(id, name);
}

/** Walks dependencies as a build would, but builds nothing and goes on past every gap. */
export class WiringCheck {
  readonly #problems = new Map<string, WiringProblem>();
  /** The classes that the current walk is in (`false`) or has left (`true`), by injector and locals. */
  readonly #walked = new Map<Injector, Map<Supplied, Map<Class<unknown>, boolean>>>();

  get problems(): WiringProblem[] {
    return [...this.#problems.values()];
  }

  /** Records a problem whose own path, if it has one, goes on from `path`. */
  add(error: Error, path: readonly string[]): void {
    const placed = error instanceof InjectionError ? InjectionError.via(error, ...path) : undefined;
    const whole = (placed?.path ?? path).join(' → ');
    const message = placed?.message ?? `${whole}: ${error.message}`;
    this.#problems.set(`${whole} ${message}`, { path: whole, message });
  }

  /** Checks `injector.obtain(type)`, and returns the class that it would build, if that is known. */
  obtain(type: Class<unknown>, site: Site): Class<unknown> | undefined {
    const provider = site.injector.providerOf(type, undefined);
    this.#walked.clear();
    this.#provide(provider ?? { type }, site);
    return provider ? provider.type : type;
  }

  /** Checks `injector.builder.build(type)`. */
  build(type: Class<unknown>, site: Site): void {
    this.#walked.clear();
    this.#walk(type, site);
  }

  #walk(type: Class<unknown>, site: Site): void {
    const walked = this.#walkedAt(site);
    if (walked.get(type)) return;
    if (walked.has(type)) return this.add(circular(type), site.path);

    const inner = { ...site, path: [...site.path, nameOf(type)] };
    walked.set(type, false);
    try {
      const { parameters, fields, methods } = site.injector.builder.recipeOf(type);
      if (parameters instanceof InjectionError) this.add(parameters, inner.path);
      else for (const point of parameters) if (point) this.#point(point, inner);
      for (const [, point] of fields) this.#point(point, inner);
      for (const point of methods.flatMap(([, points]) => points)) this.#point(point, inner);
    } catch (error) {
      this.add(error instanceof Error ? error : new Error(String(error)), inner.path);
    }
    walked.set(type, true);
  }

  #point(point: Point, site: Site): void {
    const { id, name, optional, query } = point;
    const { injector, supplied, path } = site;
    if (query && !query.isMultiple && !optional && !injector.holderOf(point, query)) {
      this.add(untagged(id, name), path);
    }
    if (query || supplied(id, name)) return;
    const provider = injector.providerOf(id, name) ?? injector.lastResort(id, name);
    if (provider) this.#provide(provider, site);
    else if (!optional) this.add(missing(id, name), path);
  }

  #provide({ type, owner }: { type?: Class<unknown>; owner?: Injector }, site: Site): void {
    if (type) this.#walk(type, owner ? { ...site, injector: owner, supplied: nothingSupplied } : site);
  }

  #walkedAt({ injector, supplied }: Site): Map<Class<unknown>, boolean> {
    const byLocals = this.#walked.get(injector) ?? new Map<Supplied, Map<Class<unknown>, boolean>>();
    const walked = byLocals.get(supplied) ?? new Map<Class<unknown>, boolean>();
    this.#walked.set(injector, byLocals.set(supplied, walked));
    return walked;
  }
}
