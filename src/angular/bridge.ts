import {
  EnvironmentInjector,
  ErrorHandler,
  inject,
  PendingTasks,
  runInInjectionContext,
  untracked,
  type ProviderToken,
} from '@angular/core';
import { of } from 'rxjs';
import { Context, type Config, type Extension } from '../context/index.js';
import type { Identifier } from '../injector/index.js';

/** Ties one context to the Angular injector that provides it. */
export class Bridge {
  readonly context: Context;
  readonly #injector = inject(EnvironmentInjector);
  readonly #parent = inject(Bridge, { skipSelf: true, optional: true });
  #parts: readonly (Config | Extension)[] | undefined;
  #errorHandler: ErrorHandler | null = null;
  #initializing: Promise<void> | undefined;
  #isAwaited = false;

  constructor(parts: readonly (Config | Extension)[]) {
    this.#parts = parts;
    this.context = new Context({ parent: this.#parent?.context });
    const { injector, runtime } = this.context;
    injector.fallback = (id) => this.#find(id);
    injector.builder.scope = (build) => untracked(() => this.#inInjectionContext(build));
    // Or an `effect` that dispatches would run again whenever a signal that its commands read changes.
    runtime.aroundDispatch = untracked;
    runtime.onUnhandled = (error) => this.#handle(error);
    // The root counts its children's runs too, which may roll back after their own injector is gone.
    if (!this.#parent) this.#holdStability(inject(PendingTasks, { optional: true }));
  }

  /**
   * Initializes the context, once. The constructor cannot: a config may use a service that injects the
   * context, which Angular would take for a cycle.
   */
  start(): Context {
    const { context } = this;
    const parts = this.#parts;
    if (!parts) return context;
    this.#parts = undefined;
    try {
      this.#inInjectionContext(() => {
        for (const part of parts) {
          if (isExtension(part)) context.install(part);
          else context.configure(part);
        }
        context.runConfigs();
      });
    } catch (error) {
      // Angular drops an injector that fails to start, and a half-made child must not stay on its parent.
      this.ngOnDestroy();
      throw error;
    }
    this.#initialize();
    return context;
  }

  /** What a `before('initialize')` handler leaves to wait for, if anything. The caller takes over its failure. */
  awaitStart(): Promise<void> | undefined {
    this.#isAwaited = true;
    return this.#initializing;
  }

  /** Looks the `ErrorHandler` up while there is an injector to ask, since a rollback can fail later. */
  keepErrorHandler(): ErrorHandler | null {
    if (this.#isAlive) this.#errorHandler ??= this.#injector.get(ErrorHandler, null);
    return this.#errorHandler;
  }

  /** Angular calls it as the injector is destroyed. */
  ngOnDestroy(): void {
    const { context } = this;
    context.destroy().catch((error: unknown) => context.runtime.report(error, 'destroy', undefined));
  }

  /** Angular leaves a destroyed injector's children standing, but they fail on what they would inherit. */
  get #isAlive(): boolean {
    return !this.#injector.destroyed && (!this.#parent || this.#parent.#isAlive);
  }

  #initialize(): void {
    const { context } = this;
    const initialized = context.initialize();
    if (context.state === 'active') return;
    this.#initializing = initialized;
    context.runtime.count(1);
    initialized
      .catch((error: unknown) => {
        // Being destroyed first is no failure.
        const isOvertaken = context.state.startsWith('destroy');
        if (!isOvertaken && !this.#isAwaited) context.runtime.report(error, 'initialize', undefined);
      })
      .finally(() => context.runtime.count(-1));
  }

  #find(id: Identifier): unknown {
    if (!this.#isAlive) return undefined;
    // Angular takes any key, whatever its types say. An `undefined` default would make it throw.
    const value = this.#injector.get<unknown>(id as ProviderToken<unknown>, this);
    return value === this ? undefined : value;
  }

  /** An `undo` may build classes after its route is left. The nearest injector that lives on serves them. */
  #inInjectionContext<T>(work: () => T): T {
    if (this.#isAlive) return runInInjectionContext(this.#injector, work);
    return this.#parent ? this.#parent.#inInjectionContext(work) : work();
  }

  #handle(failure: unknown): void {
    // As a subscriber, so that a handler which rethrows is RxJS's to report and `dispatch` still never throws.
    of(failure).subscribe((error) => (this.keepErrorHandler() ?? new ErrorHandler()).handleError(error));
  }

  #holdStability(tasks: PendingTasks | null): void {
    const { runtime } = this.context;
    let release: (() => void) | undefined;
    runtime.changes
      .watch(() => runtime.work > 0)
      .subscribe((isBusy) => {
        if (isBusy) release = tasks?.add();
        else release?.();
      });
  }
}

function isExtension(part: Config | Extension): part is Extension {
  const members: unknown = typeof part === 'function' ? part.prototype : part;
  return typeof members === 'object' && members !== null && 'extend' in members && !('configure' in members);
}
