import { callHooks, firstToDeny } from '../run/index.js';
import type { Context } from '../context/index.js';
import {
  ABSENT,
  LocalValues,
  type Identifier,
  type Locals,
  type Name,
  type Recipe,
} from '../injector/index.js';
import { isThenable } from '../operators/index.js';
import type { Mapping } from './mapping.js';
import { isOfType } from './matchers/conforms-to.js';
import { ATTACH, DETACH, Mediator } from './mediator.js';

interface Lifecycle {
  initialize?: unknown;
  destroy?: unknown;
}

/** Who asks: a call of `mediate` or `unmediate`, or the `ViewManager`. */
export type Cause = 'manual' | 'automatic';

/** Keeps a mediation from its start until it has ended. */
export interface Keeper {
  readonly context: Context;
  forget(mediation: Mediation, cameBack: Cause | undefined): void;
}

/** The life of one mediator: guards, build, hooks, `initialize`, and in the end `destroy`. */
export class Mediation implements Locals {
  readonly #keeper: Keeper;
  #mediator: Lifecycle | undefined;
  #recipe: Recipe | undefined;
  #isBuilt = false;
  #isInitialized = false;
  /** While the user's code runs, an end has to wait, or what that code goes on to set up would outlive it. */
  #isBusy = false;
  #isOver = false;
  #mayComeBack = false;
  #cameBack: Cause | undefined;

  constructor(
    readonly mapping: Mapping,
    readonly view: object,
    keeper: Keeper,
  ) {
    this.#keeper = keeper;
  }

  get context(): Context {
    return this.#keeper.context;
  }

  /** `waitsForRender` holds `initialize` back until a Lit element's `updateComplete`. */
  start(waitsForRender: boolean): void {
    this.#attempt(() => {
      if (!this.#approve()) this.#isOver = true;
      if (this.#isOver) return;
      this.#build();
      if (this.#isOver) return;
      const rendered = waitsForRender && (this.view as { updateComplete?: unknown }).updateComplete;
      if (isThenable(rendered)) this.#initializeAfter(rendered);
      else this.#initialize();
    });
  }

  end(): void {
    this.#cameBack = undefined;
    if (this.#isOver) return;
    this.#isOver = this.#mayComeBack = true;
    if (!this.#isBusy) this.#tearDown();
  }

  /** The view is mediated again. If this mediator is on its way out, a new one follows it. */
  repeat(cause: Cause): void {
    if (this.#mayComeBack) this.#cameBack = cause;
  }

  find(id: Identifier, name: Name | undefined): unknown {
    return name === undefined && isOfType(this.view, id) ? this.view : ABSENT;
  }

  report(error: unknown): void {
    this.context.runtime.report(error, this.mapping.source, this.view);
  }

  /** Calls the user's code, and reports what it throws or rejects with. */
  call<A>(method: (argument: A) => unknown, argument: A): void {
    try {
      this.#watch(method.call(this.#mediator, argument));
    } catch (error) {
      this.report(error);
    }
  }

  #approve(): boolean {
    const { conflict, guards } = this.mapping;
    if (conflict) throw conflict;
    return guards.length === 0 || !firstToDeny(guards, this.context.injector, this.view, this);
  }

  #build(): void {
    const { injector } = this.context;
    const { builder } = injector;
    const { mediator: type, hooks } = this.mapping;
    builder.stage(type, (recipe) => {
      this.#recipe = recipe;
      const mediator = (this.#mediator = builder.construct(type, recipe, this));
      builder.inject(mediator, recipe, this);
      if (mediator instanceof Mediator) mediator[ATTACH](this);
      builder.activate(mediator, recipe);
    });
    this.#isBuilt = true;
    if (hooks.length === 0) return;
    const locals = new LocalValues([{ value: this.#mediator }], this);
    callHooks(hooks, injector, this.view, locals, (error) => this.report(error));
  }

  #initializeAfter(rendered: PromiseLike<unknown>): void {
    const resume = (work: () => void) => this.#isOver || this.#attempt(work);
    rendered.then(
      () => resume(() => this.#initialize()),
      (error: unknown) =>
        resume(() => {
          throw error;
        }),
    );
  }

  #initialize(): void {
    this.#isInitialized = true;
    const initialize = this.#mediator?.initialize;
    if (typeof initialize !== 'function' || this.#recipe?.postConstruct.includes('initialize')) return;
    this.#watch(initialize.call(this.#mediator, this.view));
  }

  #watch(result: unknown): void {
    if (isThenable(result)) result.then(undefined, (error: unknown) => this.report(error));
  }

  #attempt(work: () => void): void {
    this.#isBusy = true;
    try {
      work();
    } catch (error) {
      this.#isOver = true;
      this.report(error);
    }
    this.#isBusy = false;
    // One that gives its view away in initialize() and takes it back in destroy() would go round for ever.
    this.#mayComeBack = false;
    if (this.#isOver) this.#tearDown();
  }

  #tearDown(): void {
    const mediator = this.#mediator;
    const destroy = this.#isInitialized && mediator?.destroy;
    const preDestroy = this.#recipe?.preDestroy;
    if (typeof destroy === 'function' && !preDestroy?.includes('destroy')) {
      this.call(destroy as () => unknown, undefined);
    }
    if (mediator && this.#isBuilt && preDestroy?.length) {
      this.context.injector.builder.destroy(mediator, (error) => this.report(error));
    }
    if (mediator instanceof Mediator) mediator[DETACH]();
    this.#mediator = undefined;
    this.#keeper.forget(this, this.#cameBack);
  }
}
