import {
  EnvironmentInjector,
  ErrorHandler,
  inject,
  NgZone,
  PendingTasks,
  runInInjectionContext,
  untracked,
  type ProviderToken,
} from '@angular/core';
import { of } from 'rxjs';
import { Context, type Config, type Extension } from '../context/index.js';
import type { Identifier } from '../injector/index.js';
import { outsideZone } from './background-zone.js';
import { checkDoubledMappings } from './doubled-mappings.js';
import { LastingInjector } from './lasting-injector.js';

/** What `provideRxlegs` and `provideRxlegsFeature` take. */
export type Part = Config | Extension;

/** The key under which Angular gathers the parts of every `provideRxlegs` in one injector. */
export abstract class Parts extends Array<readonly Part[]> {}

/** Ties one context to the Angular injector that provides it. */
export class Bridge {
  readonly context: Context;
  readonly #injector = new LastingInjector(inject(EnvironmentInjector));
  readonly #parent = inject(Bridge, { skipSelf: true, optional: true });
  #parts: readonly Part[] | undefined;
  #errorHandler: ErrorHandler | null = null;
  #initializing: Promise<void> | undefined;
  #isAwaited = false;

  constructor(parts: readonly Part[]) {
    this.#parts = parts;
    this.context = new Context({ parent: this.#parent?.context });
    const { injector, runtime } = this.context;
    injector.fallback = (id) => this.#find(id);
    injector.builder.scope = (build) => untracked(() => this.#inInjectionContext(build));
    // Or an `effect` that dispatches would run again whenever a signal that its commands read changes.
    runtime.aroundDispatch = untracked;
    runtime.aroundBackground ??= outsideZone(inject(NgZone, { optional: true }));
    runtime.onUnhandled = (error) => this.handle(error);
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
      this.add(parts);
      this.#inInjectionContext(() => context.runConfigs());
    } catch (error) {
      // Angular drops an injector that fails to start, and a half-made child must not stay on its parent.
      this.ngOnDestroy();
      throw error;
    }
    checkDoubledMappings(this.#root.context);
    this.#initialize();
    return context;
  }

  /** Installs and configures, in Angular's injection context. */
  add(parts: readonly Part[]): void {
    const { context } = this;
    this.#inInjectionContext(() => {
      for (const part of parts) {
        if (isExtension(part)) context.install(part);
        else context.configure(part);
      }
    });
  }

  /** What a `before('initialize')` handler leaves to wait for, if anything. The caller takes over its failure. */
  awaitStart(): Promise<void> | undefined {
    this.#isAwaited = true;
    return this.#initializing;
  }

  /** Looks the `ErrorHandler` up while there is an injector to ask, since a rollback can fail later. */
  keepErrorHandler(): ErrorHandler | null {
    return (this.#errorHandler ??= this.#injector.current?.get(ErrorHandler, null) ?? null);
  }

  /** Hands a failure to the `ErrorHandler`. It never throws. */
  handle(failure: unknown): void {
    // As a subscriber, so that a handler which rethrows is RxJS's to report.
    of(failure).subscribe((error) => (this.keepErrorHandler() ?? new ErrorHandler()).handleError(error));
  }

  /** Angular calls it as the injector is destroyed. */
  ngOnDestroy(): void {
    const { context } = this;
    context.destroy().catch((error: unknown) => context.runtime.report(error, 'destroy', undefined));
  }

  get #root(): Bridge {
    return this.#parent ? this.#parent.#root : this;
  }

  #initialize(): void {
    const { context } = this;
    const initialized = context.initialize();
    if (context.state === 'active') return;
    this.#initializing = initialized;
    context.runtime.countWork(1);
    initialized
      .catch((error: unknown) => {
        // Being destroyed first is no failure.
        const isOvertaken = context.state.startsWith('destroy');
        if (!isOvertaken && !this.#isAwaited) context.runtime.report(error, 'initialize', undefined);
      })
      .finally(() => context.runtime.countWork(-1));
  }

  #find(id: Identifier): unknown {
    // Angular takes any key, whatever its types say. An `undefined` default would make it throw.
    const value = this.#injector.current?.get<unknown>(id as ProviderToken<unknown>, this);
    return value === this ? undefined : value;
  }

  #inInjectionContext<T>(work: () => T): T {
    const injector = this.#injector.current;
    return injector ? runInInjectionContext(injector, work) : work();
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

function isExtension(part: Part): part is Extension {
  const members: unknown = typeof part === 'function' ? part.prototype : part;
  return typeof members === 'object' && members !== null && 'extend' in members && !('configure' in members);
}
