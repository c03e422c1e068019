import type { BindingConstraints, BindingIdentifier, Container, ServiceIdentifier } from 'inversify';
import type { Identifier, Name } from './identifier.js';
import { InjectionError, labelOf } from './injection-error.js';
import { ABSENT } from './locals.js';
import type { Point, Query } from './point.js';
import type { Provider } from './provider.js';
import { Registry } from './registry.js';

/** A tag that a mirror accepts only when it is `true`, which tells it from a binding that accepts any tag. */
const MIRROR = Symbol('mirror');

const isForMirror = ({ tags }: BindingConstraints) => tags.size === 0 || tags.get(MIRROR) === true;

/** Joins an injector to an inversify container, so that each can inject what the other holds. */
export class ContainerLink {
  readonly #mirrors = new Registry<BindingIdentifier>();
  // Kept, since a container never forgets its plan for an identifier.
  readonly #probes = new Map<Query, symbol>();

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
      .when((request) => request.name === name && isForMirror(request));
    this.#mirrors.set(id, name, binding.getIdentifier());
  }

  unmirror(id: Identifier, name: Name | undefined): void {
    const binding = this.#mirrors.get(id, name);
    this.#mirrors.delete(id, name);
    if (binding) this.container.unbind(binding);
  }

  /** The container's own binding. The mirror of another injector's mapping is none: that one has its own rules. */
  providerOf(id: Identifier, name: Name | undefined): Provider | undefined {
    if (!this.holds(id, name)) return undefined;
    const takes = (value: boolean) => this.holds(id, name, { key: MIRROR, value });
    if (!takes(false) && takes(true)) return undefined;
    return { provide: () => ask(id, name, () => this.container.get(id as ServiceIdentifier, { name })) };
  }

  /** A parent injector's binding is left to the parent, lest its singleton capture a child's. */
  holds(id: Identifier, name: Name | undefined, tag?: Query['tags'][number]): boolean {
    return this.container[this.borrowed ? 'isBound' : 'isCurrentBound'](id as ServiceIdentifier, {
      name,
      tag,
    });
  }

  /** Answers a `@multiInject` or `@tagged` point. `container.get` takes one tag only, but a binding takes all. */
  query({ id, name, optional }: Point, query: Query): unknown {
    const probe = this.#probes.get(query) ?? Symbol(labelOf(id, name));
    if (!this.container.isCurrentBound(probe)) {
      this.#probes.set(query, probe);
      const request = { serviceIdentifier: id as ServiceIdentifier, name, optional, ...query };
      this.container
        .bind(probe)
        .toResolvedValue((value: unknown) => (value === undefined ? ABSENT : value), [request as never])
        .inTransientScope();
    }
    return ask(id, name, () => this.container.get(probe));
  }

  close(): void {
    for (const probe of this.#probes.values()) this.container.unbind(probe);
    this.#probes.clear();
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
