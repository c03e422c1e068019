import type { Context } from '../context/index.js';
import { MediatorMap } from './mediator-map.js';
import { ViewManager } from './view-manager.js';

/**
 * Gives a context its own {@link MediatorMap} and {@link ViewManager}.
 *
 * @example
 * const context = new Context().install(MediatorMapExtension);
 */
export class MediatorMapExtension {
  /** Called by `context.install`. */
  extend(context: Context): void {
    const { injector } = context;
    // The class and an instance of it are two extensions to a context, and a second map would hide the first.
    if (injector.satisfies(MediatorMap) && injector.get(MediatorMap).mediations.context === context) return;
    const mediatorMap = new MediatorMap(context);
    injector.map(MediatorMap).toValue(mediatorMap);
    injector.map(ViewManager).toValue(new ViewManager(mediatorMap));
  }
}
