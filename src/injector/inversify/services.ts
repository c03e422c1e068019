import type { BindingConstraints, Container } from 'inversify';
import { lineageOf, type Class, type Identifier } from '../identifier.js';
import type { Element } from './metadata.js';

// What inversify shows to a plugin, as far as it is used here. `inversify` does not export these types.

export interface Binding {
  readonly id: number;
  readonly serviceIdentifier: Identifier;
  readonly isSatisfiedBy: (request: BindingConstraints) => boolean;
  readonly scope?: string;
  /** A singleton's value, once `isRight`. */
  cache?: { isRight: boolean; value?: unknown };
  readonly onDeactivation?: (value: unknown) => unknown;
  /** Of `to` and `toSelf`. */
  readonly implementationType?: Class<unknown>;
  /** Of `toResolvedValue`. */
  readonly metadata?: { arguments: Element[] };
  /** Of `toService`. */
  readonly targetServiceIdentifier?: Identifier;
}

interface Handlers {
  get(id: Identifier): Iterable<(value: unknown) => unknown> | undefined;
}

/** Each member is a getter, since `container.restore()` replaces the services. */
export interface Services {
  readonly bindingService: {
    /** The nearest container's. It binds an unknown class if any of the containers autobinds. */
    get(id: Identifier): Iterable<Binding> | undefined;
    getChained(id: Identifier): Iterable<Binding>;
    getNonParentBindings(id: Identifier): Iterable<Binding> | undefined;
    getNonParentBoundServices(): Iterable<Identifier>;
    getBoundServices(): Set<Identifier>;
    removeById(id: number): void;
  };
  readonly activationService: Handlers;
  readonly deactivationService: Handlers;
  readonly planResultCacheService: { clearCache(): void };
}

const IS_PLUGIN = Symbol.for('@inversifyjs/plugin/isPlugin');

/** Registers a plugin that adds nothing to the container. `onPlan` is called between planning and building. */
export function servicesOf(container: Container, onPlan?: () => void): Services {
  let services: Services | undefined;
  container.register(
    class {
      [IS_PLUGIN] = true;
      constructor(_: Container, context: Services) {
        services = context;
      }
      load(api: { onPlan(handler: () => void): void }) {
        if (onPlan) api.onPlan(onPlan);
      }
    },
  );
  return services as Services; // `register` constructs the plugin at once.
}

/** A child of the same inversify as its parent, which takes no import and so works under `rxlegs-slim`. */
export function childOf(parent: Container): Container {
  const base = lineageOf(parent.constructor).at(-1) as typeof Container;
  return new base({ parent, jitless: true });
}
