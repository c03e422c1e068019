import type { BindingConstraints, BindingIdentifier, Container, ServiceIdentifier } from 'inversify';
import type { Identifier, Name } from '../identifier.js';
import { Registry } from '../registry.js';
import { BindingRequest } from './binding-request.js';
import { isAutobound, type Bindings } from './bindings.js';
import type { Binding } from './services.js';

interface Mirror {
  readonly id: Identifier;
  readonly name: Name | undefined;
  readonly accepts: (request: BindingConstraints) => boolean;
  binding?: BindingIdentifier;
}

/** The injector whose mappings are mirrored. */
export interface MirrorOwner {
  get(id: Identifier, name: Name | undefined): unknown;
}

// By constraint, which a snapshot's copy of the binding keeps.
const owners = new WeakMap<Binding['isSatisfiedBy'], MirrorOwner>();

/** The injector behind a binding, if it is the mirror of a mapping. */
export function mirrorOwnerOf(binding: Binding): MirrorOwner | undefined {
  return owners.get(binding.isSatisfiedBy);
}

/** The bindings that show one injector's mappings to a container. */
export class Mirrors {
  readonly #container: Container;
  readonly #bindings: Bindings;
  readonly #owner: MirrorOwner;
  readonly #mirrors = new Registry<Mirror>();
  #service: object;

  constructor(container: Container, bindings: Bindings, owner: MirrorOwner) {
    this.#container = container;
    this.#bindings = bindings;
    this.#owner = owner;
    this.#service = bindings.services.bindingService;
  }

  /** Shows a mapping to the container, unless the container binds that identifier itself. */
  add(id: Identifier, name: Name | undefined): void {
    const accepts = (request: BindingConstraints): boolean =>
      request.name === name && request.tags.size === 0 && this.#mirrors.get(id, name) === mirror;
    const mirror: Mirror = { id, name, accepts };
    owners.set(accepts, this.#owner);
    this.#mirrors.set(id, name, mirror);
    this.#bind(mirror);
  }

  remove(id: Identifier, name: Name | undefined): void {
    const mirror = this.#mirrors.get(id, name);
    this.#mirrors.delete(id, name);
    if (mirror?.binding) this.#container.unbind(mirror.binding);
  }

  removeAll(): void {
    this.refresh();
    for (const { id, name } of this.#mirrors.values()) this.remove(id, name);
  }

  /** `container.restore()` takes away the mirrors made since the snapshot, and brings back removed ones. */
  refresh(): void {
    const { bindingService } = this.#bindings.services;
    if (bindingService === this.#service) return;
    this.#service = bindingService;
    for (const id of [...bindingService.getNonParentBoundServices()]) {
      this.#unbind(id, (binding) => mirrorOwnerOf(binding) === this.#owner);
    }
    for (const mirror of this.#mirrors.values()) this.#bind(mirror);
  }

  #bind(mirror: Mirror): void {
    const { id, name, accepts } = mirror;
    if (name === undefined) this.#unbind(id, isAutobound);
    const request = new BindingRequest(id, name);
    if (this.#bindings.of(id, 'own').some((binding) => binding.isSatisfiedBy(request))) return;
    mirror.binding = this.#container
      .bind(id as ServiceIdentifier)
      .toDynamicValue(() => this.#owner.get(id, name))
      .inTransientScope()
      .when(accepts)
      .getIdentifier();
  }

  /** Not `container.unbind`, which takes no binding that was read, and would drop the identifier's handlers. */
  #unbind(id: Identifier, which: (binding: Binding) => boolean): void {
    const { bindingService, planResultCacheService } = this.#bindings.services;
    for (const binding of this.#bindings.of(id, 'own').filter(which)) {
      bindingService.removeById(binding.id);
      planResultCacheService.clearCache();
    }
  }
}
