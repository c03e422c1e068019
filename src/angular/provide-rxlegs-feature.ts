import {
  inject,
  InjectionToken,
  makeEnvironmentProviders,
  provideEnvironmentInitializer,
  untracked,
  type EnvironmentProviders,
} from '@angular/core';
import { ContextStarted, type Config, type Context, type Extension } from '../context/index.js';
import { channelOf, type Listener } from '../signals/index.js';
import { Bridge, Parts, type Part } from './bridge.js';
import { checkDoubledMappings } from './doubled-mappings.js';

/** The application's own bridge, whichever injector asks. */
const ROOT = /* @__PURE__ */ new InjectionToken('the root context of rxlegs', {
  factory: () => inject(Bridge, { optional: true }),
});

/**
 * Adds configs and extensions to the application's root context, once each, however many routes list them.
 * They stay for the life of the app. What they map to `ContextStarted` runs once they have been added.
 *
 * @example
 * const routes: Routes = [
 *   { path: 'feed', providers: [provideRxlegsFeature(articlesConfig)], component: FeedPage },
 *   { path: 'editor', providers: [provideRxlegsFeature(articlesConfig)], component: EditorPage },
 * ];
 */
export function provideRxlegsFeature(...configs: (Config | Extension)[]): EnvironmentProviders {
  const feature = new Feature(configs);
  return makeEnvironmentProviders([
    // A `provideRxlegs` in the same injector installs it, so that it is there for that context's start.
    { provide: Parts, useValue: [feature], multi: true },
    provideEnvironmentInitializer(() => feature.extend()),
  ]);
}

/** A server gives one of these to every application that it renders. */
class Feature {
  readonly #parts: readonly Part[];
  /** Mappings of `ContextStarted` that have yet to run. After a config throws, they wait for the next try. */
  readonly #unstarted = new WeakMap<Context, Set<Listener>>();

  constructor(parts: readonly Part[]) {
    this.#parts = parts;
  }

  extend(): void {
    const root = inject(ROOT);
    if (!root) {
      throw new Error(
        'provideRxlegsFeature() found no root context. Add provideRxlegs() to the providers of your application or TestBed.',
      );
    }
    const context = root.start();
    try {
      if (context.state.includes('initializ')) root.add(this.#parts);
      else untracked(() => this.#addLate(root));
    } catch (error) {
      throw explained(error);
    }
    checkDoubledMappings(context);
  }

  /** `ContextStarted` has been dispatched, and must not reach the mappings that heard it then. */
  #addLate(root: Bridge): void {
    const started = channelOf(root.context.signal(ContextStarted));
    const unstarted = this.#unstarted.get(root.context) ?? new Set();
    this.#unstarted.set(root.context, unstarted);
    const before = started.listeners;
    try {
      root.add(this.#parts);
    } finally {
      for (const listener of started.listeners) if (!before.includes(listener)) unstarted.add(listener);
    }
    for (const listener of started.listeners) {
      if (unstarted.delete(listener)) listener.receive(undefined, undefined, undefined);
    }
  }
}

function explained(error: unknown): unknown {
  if (!(error instanceof Error && error.message.startsWith("This before('initialize')"))) return error;
  return new Error(
    "provideRxlegsFeature() was given a config with a before('initialize') handler, but the root context has started. " +
      'Map that work to ContextStarted, await it in a route resolver, or list the config in the root provideRxlegs().',
    { cause: error },
  );
}
