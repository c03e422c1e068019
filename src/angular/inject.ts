import { assertInInjectionContext, inject } from '@angular/core';
import type { Context } from '../context/index.js';
import {
  assertIdentifier,
  misuse,
  type Identifier,
  type Name,
  type TypedIdentifier,
  type ValueOf,
} from '../injector/index.js';
import { isSignalClass, type SignalClass } from '../signals/index.js';
import { Bridge } from './bridge.js';

/**
 * The nearest context's instance of a signal. Call it where Angular's `inject` works.
 *
 * @example
 * class SearchPage {
 *   readonly search = injectSignal(Search);
 * }
 */
export function injectSignal<C extends SignalClass>(type: C): InstanceType<C> {
  if (!isSignalClass(type)) throw misuse('injectSignal()', 'a class that extends the Signal of rxlegs', type);
  return nearestContext(injectSignal, 'injectSignal').signal(type);
}

/**
 * What the nearest context's injector has for an identifier. Call it where Angular's `inject` works.
 *
 * @example
 * class SearchPage {
 *   readonly results = toSignal(injectFromContext(Catalog).results$);
 * }
 */
export function injectFromContext<I extends TypedIdentifier>(id: I, name?: Name): ValueOf<I>;
export function injectFromContext<T = unknown>(id: Identifier, name?: Name): T;
export function injectFromContext(id: Identifier, name?: Name): unknown {
  assertIdentifier(id, 'injectFromContext()');
  return nearestContext(injectFromContext, 'injectFromContext').injector.get(id, name);
}

/** `name` is given apart, since a production build renames the caller. */
export function nearestContext(caller: (...args: never[]) => unknown, name: string): Context {
  // A service that Angular builds early would otherwise find nothing mapped.
  return nearestBridge(caller, name).start();
}

export function nearestBridge(caller: (...args: never[]) => unknown, name: string): Bridge {
  assertInInjectionContext(caller);
  const bridge = inject(Bridge, { optional: true });
  if (bridge) return bridge;
  throw new Error(
    `${name}() found no rxlegs context. Add provideRxlegs() to the providers of your application, route or TestBed.`,
  );
}
