import type { Container } from 'inversify';
import type { Class, Identifier } from '../identifier.js';
import { identifierOf } from '../point.js';
import { BindingRequest } from './binding-request.js';
import { elementsOf, metadataOf, UNMANAGED } from './metadata.js';
import { servicesOf, type Binding, type Services } from './services.js';

/** Where to look: in one container, in the nearest that binds the identifier, or in all. */
export type Reach = 'own' | 'nearest' | 'chained';

/** A request that the container would answer, and the bindings that may answer it. */
export type Visitor = (request: BindingRequest, bindings: readonly Binding[]) => void;

const NONE: readonly Binding[] = [];

class AutobindProbe {}

/** Whether `autobind` made a binding. Only its constraint is an inline function, named after its key. */
export function isAutobound({ isSatisfiedBy }: Binding): boolean {
  return isSatisfiedBy.length === 0 && isSatisfiedBy.name === 'isSatisfiedBy';
}

/** Reads a container's bindings. Unlike `isBound`, it tells a constraint who asks, and never autobinds. */
export class Bindings {
  readonly services: Services;
  /** Set if the container, or one of its parents, binds any class that it is asked for. */
  readonly autobindScope: string | undefined;

  constructor(container: Container) {
    this.services = servicesOf(container);
    // `get` is the only way to find out, and binds the probe in the farthest container that autobinds.
    this.autobindScope = [...(this.services.bindingService.get(AutobindProbe) ?? [])][0]?.scope;
    if (container.isCurrentBound(AutobindProbe)) container.unbind(AutobindProbe);
  }

  of(id: Identifier, reach: Reach): readonly Binding[] {
    const { bindingService: service } = this.services;
    const own = service.getNonParentBindings(id);
    if (reach === 'own' || (own && reach === 'nearest')) return own ? [...own] : NONE;
    if (!own && this.autobindScope && typeof id === 'function' && !service.getBoundServices().has(id))
      return NONE;
    const found = reach === 'chained' ? service.getChained(id) : service.get(id);
    return found ? [...found] : NONE;
  }

  /** Goes through everything that the container would plan for a request, into each binding once. */
  walk(request: BindingRequest, reach: Reach, visit: Visitor, seen = new Set<unknown>()): void {
    const id = request.serviceIdentifier;
    const all = this.of(id, reach);
    const matching = all.filter((binding) => binding.isSatisfiedBy(request));
    const isUnbound = all.length === 0 && this.autobindScope !== undefined && typeof id === 'function';
    // Another path to this place may choose differently, and is not walked.
    const found = request.isContextual && request.parent ? all : matching;
    const bindings = isUnbound ? [this.#autobindingOf(id)] : found;
    visit(request, bindings);
    for (const binding of bindings) {
      if (seen.size === seen.add(isUnbound ? id : binding).size) continue;
      const { implementationType: type, metadata, targetServiceIdentifier: target } = binding;
      if (target)
        this.walk(new BindingRequest(target, request.name, request, request.tags), reach, visit, seen);
      const declared = type && metadataOf(type);
      for (const element of declared ? elementsOf(declared) : (metadata?.arguments ?? [])) {
        if (element.kind === UNMANAGED || element.value === undefined) continue;
        const needed = identifierOf(element.value) as Identifier;
        const inner = new BindingRequest(needed, element.name, request, element.tags);
        this.walk(inner, element.chained ? 'chained' : 'nearest', visit, seen);
      }
    }
  }

  #autobindingOf(type: Class<unknown>): Binding {
    const scope = metadataOf(type)?.scope ?? this.autobindScope;
    return { id: -1, serviceIdentifier: type, implementationType: type, scope, isSatisfiedBy: () => true };
  }
}

/** Whether the answer to a request depends on the requests around it. */
export function dependsOnAsker(request: BindingRequest, bindings: readonly Binding[]): boolean {
  return request.isContextual || bindings.some(({ scope }) => scope === 'Request');
}
