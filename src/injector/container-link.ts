import type { BindingIdentifier, Container, ServiceIdentifier } from 'inversify';
import type { Identifier, Name } from './identifier.js';
import { InjectionError, labelOf } from './injection-error.js';
import { ABSENT } from './locals.js';
import type { Point } from './point.js';
import type { Provider } from './provider.js';
import { Registry } from './registry.js';

/** Joins an injector to an inversify container, so that each can inject what the other holds. */
export class ContainerLink {
  readonly #mirrors = new Registry<BindingIdentifier>();

  /** A `borrowed` container is the user's: its parents count too, and its own bindings outlive the injector. */
  constructor(
    readonly container: Container,
    readonly borrowed: boolean,
  ) {}

  /** Shows a mapping to the container, unless the container binds that identifier itself. */
  mirror(id: Identifier, name: Name | undefined, get: () => unknown): void {
    if (this.container.isCurrentBound(id as ServiceIdentifier, { name })) return;
    const binding = this.container
      .bind(id as ServiceIdentifier)
      .toDynamicValue(get)
      .inTransientScope()
      .when((request) => request.name === name && request.tags.size === 0);
    this.#mirrors.set(id, name, binding.getIdentifier());
  }

  unmirror(id: Identifier, name: Name | undefined): void {
    const binding = this.#mirrors.get(id, name);
    this.#mirrors.delete(id, name);
    if (binding) this.container.unbind(binding);
  }

  /** The container's own binding. A parent's is left to the parent, lest its singleton capture a child's. */
  providerOf(id: Identifier, name: Name | undefined): Provider | undefined {
    const service = id as ServiceIdentifier;
    const { container } = this;
    const bound = this.borrowed
      ? container.isBound(service, { name })
      : container.isCurrentBound(service, { name });
    return bound ? { provide: () => ask(id, name, () => container.get(service, { name })) } : undefined;
  }

  /** Answers a `@multiInject` or `@tagged` point. `container.get` takes one tag only, but a binding takes all. */
  query({ id, name, optional, query }: Point): unknown {
    const probe = Symbol(labelOf(id, name));
    const request = { serviceIdentifier: id as ServiceIdentifier, name, optional, ...query };
    const bind = this.container.bind(probe);
    bind.toResolvedValue((value: unknown) => value ?? ABSENT, [request as never]);
    try {
      return ask(id, name, () => this.container.get(probe));
    } finally {
      this.container.unbind(probe);
    }
  }

  close(): void {
    if (!this.borrowed) this.container.unbindAll();
  }
}

function ask(id: Identifier, name: Name | undefined, get: () => unknown): unknown {
  const label = labelOf(id, name);
  try {
    return get();
  } catch (cause) {
    if (cause instanceof InjectionError) throw InjectionError.via(cause, label);
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new InjectionError(`The inversify container could not provide ${label}`, reason, [label], {
      cause,
    });
  }
}
