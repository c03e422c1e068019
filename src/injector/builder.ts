import type { Class } from './identifier.js';
import { asynchronous, InjectionError } from './injection-error.js';
import { BindingRequest } from './inversify/binding-request.js';
import { isPromise } from './is-promise.js';
import { ABSENT, type Locals } from './locals.js';
import { nameOf } from './names.js';
import type { Point } from './point.js';
import { readRecipe, type Recipe } from './recipe.js';

/** Gives the value for a point, or `ABSENT` for an optional one that nothing satisfies. */
export interface Resolver {
  resolve(point: Point, locals: Locals | undefined, parent: BindingRequest | undefined): unknown;
}

type Members = Record<PropertyKey, (...args: unknown[]) => unknown>;

/** Follows recipes: constructs objects, injects them, and calls their lifecycle methods. */
export class Builder {
  /** Surrounds every build, for a framework that has an injection context of its own. Children inherit it. */
  scope: (<T>(build: () => T) => T) | undefined;
  readonly #resolver: Resolver;
  readonly #tree: { readonly hasContainer: boolean };
  readonly #recipes: WeakMap<Class<unknown>, Recipe>;
  readonly #destroyed: WeakSet<object>;

  constructor(resolver: Resolver, tree: { readonly hasContainer: boolean }, parent: Builder | undefined) {
    this.#resolver = resolver;
    this.#tree = tree;
    this.#recipes = parent ? parent.#recipes : new WeakMap();
    this.#destroyed = parent ? parent.#destroyed : new WeakSet();
    this.scope = parent?.scope;
  }

  recipeOf(type: Class<unknown>): Recipe {
    let recipe = this.#recipes.get(type);
    if (!recipe) this.#recipes.set(type, (recipe = readRecipe(type)));
    return recipe;
  }

  /** Makes a finished instance. `onInjected` gets it before `@postConstruct` runs. */
  build<T>(type: Class<T>, locals?: Locals, onInjected?: (instance: T) => void, request?: BindingRequest): T {
    return this.follow(this.recipeOf(type), locals, onInjected as (instance: unknown) => void, request) as T;
  }

  /** `build`, for a caller that keeps the recipe. */
  follow(
    recipe: Recipe,
    locals?: Locals,
    onInjected?: (instance: unknown) => void,
    request = this.#requestFor(recipe),
  ): unknown {
    try {
      // `bind`, since V8 would allocate the scope of a closure on every call, needed or not.
      return this.scope
        ? this.scope(this.#follow.bind(this, recipe, locals, onInjected, request))
        : this.#follow(recipe, locals, onInjected, request);
    } catch (error) {
      throw InjectionError.via(error, nameOf(recipe.type));
    }
  }

  /** For callers that take the three stages below apart, as objects that inject each other must. */
  stage<T>(type: Class<unknown>, work: (recipe: Recipe) => T): T {
    try {
      const recipe = this.recipeOf(type);
      return this.scope ? this.scope(() => work(recipe)) : work(recipe);
    } catch (error) {
      throw InjectionError.via(error, nameOf(type));
    }
  }

  construct<T>(type: Class<T>, recipe: Recipe, locals?: Locals, request = this.#requestFor(recipe)): T {
    const points = recipe.parameters;
    if (!Array.isArray(points)) throw points;
    const create = type as unknown as new (...args: unknown[]) => T; // The recipe vouches for the arguments.
    // Spreading an array would be a fifth of a dispatch.
    switch (points.length) {
      case 0:
        return new create();
      case 1:
        return new create(this.#value(points[0], locals, request));
      case 2:
        return new create(this.#value(points[0], locals, request), this.#value(points[1], locals, request));
      default:
        return new create(...this.#values(points, locals, request));
    }
  }

  inject(instance: unknown, recipe: Recipe, locals?: Locals, request = this.#requestFor(recipe)): void {
    const { fields, methods } = recipe;
    for (const [key, point] of fields) {
      const value = this.#resolver.resolve(point, locals, request);
      if (value !== ABSENT) (instance as Record<PropertyKey, unknown>)[key] = value;
    }
    for (const [key, points] of methods)
      (instance as Members)[key]?.(...this.#values(points, locals, request));
  }

  activate(instance: unknown, { postConstruct }: Recipe): void {
    for (const key of postConstruct) {
      if (isPromise((instance as Members)[key]?.())) throw asynchronous(instance, key);
    }
  }

  /** Calls each `@preDestroy` method, once in an object's life. What they throw or reject with goes to `report`. */
  destroy(instance: object, report: (error: unknown) => void): void {
    const type = instance.constructor as Class | undefined;
    if (typeof type !== 'function') return;
    const { preDestroy } = this.recipeOf(type);
    if (preDestroy.length === 0 || this.#destroyed.has(instance)) return;
    this.#destroyed.add(instance);
    for (const key of preDestroy) {
      try {
        const result = (instance as Members)[key]?.();
        if (isPromise(result)) result.then(undefined, report);
      } catch (error) {
        report(error);
      }
    }
  }

  #requestFor({ type }: Recipe): BindingRequest | undefined {
    return this.#tree.hasContainer ? new BindingRequest(type) : undefined;
  }

  #follow(
    recipe: Recipe,
    locals?: Locals,
    onInjected?: (instance: unknown) => void,
    request?: BindingRequest,
  ): unknown {
    const instance = this.construct(recipe.type, recipe, locals, request);
    if (recipe.fields.length > 0 || recipe.methods.length > 0) this.inject(instance, recipe, locals, request);
    onInjected?.(instance);
    if (recipe.postConstruct.length > 0) this.activate(instance, recipe);
    return instance;
  }

  #values(points: readonly (Point | undefined)[], locals?: Locals, request?: BindingRequest): unknown[] {
    return points.map((point) => this.#value(point, locals, request));
  }

  #value(point: Point | undefined, locals?: Locals, request?: BindingRequest): unknown {
    const value = point && this.#resolver.resolve(point, locals, request);
    return value === ABSENT ? undefined : value;
  }
}
