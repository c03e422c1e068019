import type { Class, Identifier, Name } from './identifier.js';
import { asynchronous, circular, InjectionError, missing, untagged } from './injection-error.js';
import type { Injector } from './injector.js';
import { BindingRequest } from './inversify/binding-request.js';
import { dependsOnAsker } from './inversify/bindings.js';
import { lostAcrossMirror, lostWhenBound, lostWhenBuilt, lostWhenGiven } from './inversify/departures.js';
import { mirrorOwnerOf } from './inversify/mirrors.js';
import type { Advice } from './locals.js';
import { nameOf } from './names.js';
import type { Point } from './point.js';
import type { Provider } from './provider.js';
import { TrialBuild } from './trial-build.js';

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
  readonly advice?: Advice;
  /** Whether a test's stub stands in for a command, which is then never built. */
  readonly isReplaced?: (command: Class) => boolean;
}

/** A site within a walk. */
interface Place extends Site {
  readonly request: BindingRequest;
  /** The mapped class at which a container's request has ended, and the injector's begun. */
  readonly mirrored?: Class<unknown>;
}

export const nothingSupplied: Supplied = () => false;

/** Adds to `outer` instances of these classes, with their bases, and these tokens. */
export function supplying(ids: readonly Identifier[], outer = nothingSupplied): Supplied {
  const covers = (given: Identifier, id: Identifier) =>
    given === id || (typeof id === 'function' && Object.prototype.isPrototypeOf.call(id, given));
  return (id, name) => (name === undefined && ids.some((given) => covers(given, id))) || outer(id, name);
}

/** Walks dependencies as a build would, and goes on past every gap. It builds nothing, unless told to. */
export class WiringCheck {
  readonly #problems = new Map<string, WiringProblem>();
  /** The classes that the current walk is in (`false`) or has left (`true`), by injector and locals. */
  readonly #walked = new Map<Injector, Map<Supplied, Map<Class<unknown>, boolean>>>();
  /** What the current walk takes from its locals. */
  readonly #taken = new Set<Identifier>();
  readonly #trial: TrialBuild | undefined;
  #hasGap = false;

  constructor({ build = false } = {}) {
    this.#trial = build ? new TrialBuild() : undefined;
  }

  get problems(): WiringProblem[] {
    return [...this.#problems.values()];
  }

  /** Records a problem whose own path, if it has one, goes on from `path`. */
  add(error: Error, path: readonly string[]): void {
    const placed = error instanceof InjectionError ? InjectionError.via(error, ...path) : undefined;
    const whole = (placed?.path ?? path).join(' → ');
    const message = placed?.message ?? `${whole}: ${error.message}`;
    this.#problems.set(`${whole} ${message}`, { path: whole, message });
    this.#hasGap = true;
  }

  /** Checks `injector.obtain(type)`, and returns the class that it would build, if that is known. */
  obtain(type: Class<unknown>, site: Site): Class<unknown> | undefined {
    const provider = site.injector.providerOf(type, undefined);
    this.#provide(provider ?? { type }, this.#start(site, type));
    const trial = this.#trial;
    const given = [...this.#taken] as Class<unknown>[]; // Once the trial has found each.
    if (trial && given.every((id) => trial.find(id))) {
      this.#try(type, site, () => trial.obtain(type, site.injector, given));
    }
    return provider ? provider.type : type;
  }

  /** Checks `injector.builder.build(type)`, for a class that cannot be built without its view or entity. */
  build(type: Class<unknown>, site: Site): void {
    this.#walk(type, this.#start(site, type));
  }

  /** In a check that builds, builds each singleton that the site's injector maps. They stay in use. */
  buildSingletons(site: Site): void {
    const { injector } = site;
    for (const { id, name, provider } of this.#trial ? injector.mappings : []) {
      if (!provider?.owner || provider !== injector.providerOf(id, name)) continue;
      this.#provide(provider, this.#start(site, id, name));
      this.#try(provider.type, site, () => injector.get(id, name));
    }
  }

  /** Destroys what was built only to be checked. */
  finish(): void {
    this.#trial?.destroy((error, type) => this.add(asError(error), [nameOf(type)]));
  }

  #start(site: Site, id: Identifier, name?: Name): Place {
    this.#walked.clear();
    this.#taken.clear();
    this.#hasGap = false;
    return { ...site, request: new BindingRequest(id, name) };
  }

  #try(type: unknown, { path }: Site, build: () => unknown): void {
    try {
      if (!this.#hasGap) build();
    } catch (error) {
      this.add(asError(error), error instanceof InjectionError ? path : [...path, nameOf(type)]);
    }
  }

  #walk(type: Class<unknown>, place: Place): void {
    const walked = this.#walkedAt(place);
    if (walked.get(type)) return;
    if (walked.has(type)) return this.add(circular(type), place.path);

    const inner = { ...place, path: [...place.path, nameOf(type)] };
    walked.set(type, false);
    try {
      const { builder, containers } = place.injector;
      const { parameters, fields, methods, postConstruct } = builder.recipeOf(type);
      if (parameters instanceof InjectionError) this.add(parameters, inner.path);
      else for (const point of parameters) if (point) this.#point(point, inner);
      for (const [, point] of fields) this.#point(point, inner);
      for (const point of methods.flatMap(([, points]) => points)) this.#point(point, inner);
      for (const key of postConstruct) if (isAsync(type, key)) this.add(asynchronous(type, key), inner.path);
      if (this.#trial) this.#addAll(lostWhenBuilt(type, place.request, containers), inner);
    } catch (error) {
      this.add(asError(error), inner.path);
    }
    walked.set(type, true);
  }

  #point(point: Point, place: Place): void {
    const { id, name, optional, query } = point;
    if (!query && place.supplied(id, name)) return void (optional || this.#taken.add(id));
    const request = new BindingRequest(id, name, place.request, query?.tags);
    const provider = place.injector.find(point, request);
    if (provider) this.#provide(provider, { ...place, request });
    else if (!optional && !query?.isMultiple) {
      this.add(query ? untagged(id, name) : missing(id, name, place.advice), place.path);
    }
  }

  #provide({ type, owner, walk }: Partial<Provider<Injector>>, place: Place): void {
    const alone = { supplied: nothingSupplied, advice: undefined };
    if (type) this.#walk(type, owner ? { ...place, ...alone, injector: owner } : place);
    if (!this.#trial) return;
    if (!type && !walk) this.#addAll(lostWhenGiven(place.request, place.injector.containers), place);
    walk?.((request, bindings) => {
      const { serviceIdentifier: id, name } = request;
      if (place.mirrored && dependsOnAsker(request, bindings)) {
        this.#addAll([lostAcrossMirror(request, place.mirrored)], place);
      }
      for (const binding of bindings) {
        if (binding.implementationType) this.#addAll(lostWhenBound(binding.implementationType), place);
        const injector = mirrorOwnerOf(binding) as Injector | undefined; // Only injectors make mirrors.
        const mapped = injector?.providerOf(id, name);
        if (!injector || !mapped?.type) continue;
        const restart = { request: new BindingRequest(id, name), mirrored: mapped.type };
        const path = [...place.path, nameOf(place.request.serviceIdentifier)];
        this.#provide(mapped, { ...place, ...alone, ...restart, injector, path });
      }
    });
  }

  #addAll(messages: readonly string[], { path }: Site): void {
    for (const message of messages) this.add(new Error(message), path);
  }

  #walkedAt({ injector, supplied }: Site): Map<Class<unknown>, boolean> {
    const byLocals = this.#walked.get(injector) ?? new Map<Supplied, Map<Class<unknown>, boolean>>();
    const walked = byLocals.get(supplied) ?? new Map<Class<unknown>, boolean>();
    this.#walked.set(injector, byLocals.set(supplied, walked));
    return walked;
  }
}

function asError(error: unknown): Error {
  return error instanceof Error ? error : new Error(String(error));
}

/** A method that only returns a promise, or that a compiler has rewritten, is found by building. */
function isAsync(type: Class<unknown>, key: PropertyKey): boolean {
  const method = (type.prototype as Record<PropertyKey, unknown>)[key];
  return Object.prototype.toString.call(method) === '[object AsyncFunction]';
}
