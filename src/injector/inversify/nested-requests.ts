import type { BindingConstraints, Container } from 'inversify';
import type { BindingRequest } from './binding-request.js';
import { childOf, servicesOf, type Binding, type Services } from './services.js';

/**
 * Lets a container answer as if it were itself building the class that asks.
 *
 * `container.get` always starts a request of its own, with no parent and an empty request scope. So the
 * question goes to a private grandchild, and while that one plans, the child between them hands it stand-ins
 * for the real bindings. The user's container is not changed.
 */
export class NestedRequests {
  readonly #asked: Container;
  readonly #plans: Services['planResultCacheService'];
  #planning: BindingRequest | undefined;

  constructor(container: Container, real: Services) {
    const between = childOf(container);
    const service = servicesOf(between).bindingService;
    service.get = (id) => {
      const bindings = real.bindingService.get(id);
      return bindings && this.#standIns(bindings);
    };
    service.getChained = (id) => this.#standIns(real.bindingService.getChained(id));
    this.#asked = childOf(between);
    // Factories and dynamic values are given this container, and what they get from it is a new request.
    this.#plans = servicesOf(this.#asked, () => this.#planFor(undefined)).planResultCacheService;
  }

  ask(request: BindingRequest, get: (container: Container) => unknown): unknown {
    this.#planFor(request);
    try {
      return get(this.#asked);
    } finally {
      this.#planFor(undefined);
    }
  }

  #planFor(request: BindingRequest | undefined): void {
    if (request || this.#planning) this.#plans.clearCache();
    this.#planning = request;
  }

  #standIns(bindings: Iterable<Binding>): Iterable<Binding> {
    const root = this.#planning;
    return root ? Array.from(bindings, (binding) => standIn(binding, root)) : bindings;
  }
}

function standIn(binding: Binding, root: BindingRequest): Binding {
  // A request-scoped binding is a singleton of the injector's request.
  const isScoped = binding.scope === 'Request';
  const holder = isScoped ? root.scopeOf(binding) : binding;
  return {
    ...binding,
    scope: isScoped ? 'Singleton' : binding.scope,
    isSatisfiedBy: (request) => binding.isSatisfiedBy(graft(request, root)),
    get cache() {
      return holder.cache;
    },
    set cache(cache) {
      holder.cache = cache;
    },
  };
}

/** Puts `root`, with its tags and its ancestors, in the place of the container's outermost request. */
function graft(request: BindingConstraints, root: BindingRequest): BindingConstraints {
  const { serviceIdentifier, name, tags } = request;
  // Ancestors are read only when need be, since a container then no longer shares that part of its plan.
  if (serviceIdentifier === root.serviceIdentifier && !request.getAncestor()) return root;
  const getAncestor = () => graft(request.getAncestor() as BindingConstraints, root); // Only the root has none.
  return { serviceIdentifier, name, tags, getAncestor };
}
