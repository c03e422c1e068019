import { DestroyRef, inject } from '@angular/core';
import { assertView, MediatorMap } from '../views/mediator-map.js';
import { nearestContext } from './inject.js';

/**
 * Gives a component, or any other object, its mediators at once, and destroys them with the caller.
 * Call it where Angular's `inject` works. The context needs `MediatorMapExtension`.
 *
 * @example
 * class SearchPage {
 *   constructor() {
 *     injectMediators(this);
 *   }
 * }
 */
export function injectMediators(view: object): void {
  assertView(view, 'injectMediators()');
  const { injector } = nearestContext(injectMediators, 'injectMediators');
  if (!injector.satisfies(MediatorMap)) {
    throw new Error(
      "injectMediators() found no MediatorMap. Pass MediatorMapExtension, from 'rxlegs/views', to provideRxlegs().",
    );
  }
  const mediatorMap = injector.get(MediatorMap);
  inject(DestroyRef).onDestroy(() => mediatorMap.unmediate(view));
  mediatorMap.mediate(view);
}
