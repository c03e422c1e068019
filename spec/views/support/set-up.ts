import { token } from 'rxlegs';
import { conformsTo, MediatorMap, MediatorMapExtension, ViewManager } from 'rxlegs/views';
import { setUp } from '../../support/commands.js';

export const Flies = token('Flies');
export class Craft extends EventTarget {}
@conformsTo(Flies)
export class Ship extends Craft {}
export class Rocket extends Craft {}

export function setUpViews(options?) {
  const app = setUp(options);
  app.context.install(MediatorMapExtension);
  return { ...app, log: [], mediators: app.injector.get(MediatorMap), views: app.injector.get(ViewManager) };
}

/** A plain mediator class that logs `+name` and `-name`. */
export function logging(name, log) {
  return class {
    static label = name;
    initialize = () => log.push(`+${name}`);
    destroy = () => log.push(`-${name}`);
  };
}
