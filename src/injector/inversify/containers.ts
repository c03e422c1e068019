import type { Container } from 'inversify';
import { createContainer } from 'rxlegs/injector/container';
import type { Identifier, Name } from '../identifier.js';
import type { Query } from '../point.js';
import type { Provider } from '../provider.js';
import type { Registry } from '../registry.js';
import type { Singletons } from '../singletons.js';
import type { BindingRequest } from './binding-request.js';
import { ContainerLink } from './container-link.js';
import { takeSingletons } from './deactivate.js';
import type { MirrorOwner } from './mirrors.js';
import { childOf } from './services.js';

type Mappings = Registry<{ readonly id: Identifier; readonly name: Name | undefined }>;

/** The inversify containers that an injector can ask: its own, if it has one yet, and its ancestors'. */
export class Containers {
  link: ContainerLink | undefined;
  /** Requests are tracked only in a tree of injectors that has a container to show them to. */
  readonly tree: { hasContainer: boolean };
  readonly #owner: MirrorOwner;
  readonly #mappings: Mappings;
  readonly #parent: Containers | undefined;

  constructor(owner: MirrorOwner, mappings: Mappings, parent: Containers | undefined, given?: Container) {
    this.#owner = owner;
    this.#mappings = mappings;
    this.#parent = parent;
    this.tree = parent?.tree ?? { hasContainer: false };
    if (given) this.#join(given, true);
  }

  /** Nearest first. */
  get links(): ContainerLink[] {
    return [...(this.link ? [this.link] : []), ...(this.#parent?.links ?? [])];
  }

  /** A container costs 25 µs and 19 kB, so it is made on first use. */
  open(): ContainerLink {
    this.link?.mirrors.refresh();
    return (
      this.link ??
      this.#join(this.#parent ? childOf(this.#parent.open().container) : createContainer(), false)
    );
  }

  /** What answers a `@multiInject` or `@tagged` point: the nearest injector with a binding or a mapping for it. */
  answer(request: BindingRequest, query: Query): Provider | undefined {
    const { serviceIdentifier: id, name, tags } = request;
    // The classes that such a point reaches in a parent's container are built with this injector's mappings.
    const isWide = query.chained || tags.size > 1;
    const link = isWide && this.links.length > 0 ? this.open() : this.link;
    const fromParent = () => this.#parent?.answer(request, query);
    if (link) return link.answer(request, query) ?? fromParent();
    if (tags.size > 0 || !this.#mappings.get(id, name)) return fromParent();
    const inherited = query.chained ? fromParent() : undefined;
    return {
      // With no tag the point is a `@multiInject`, whose answers are arrays.
      provide: (asker) => [this.#owner.get(id, name), ...((inherited?.provide(asker) ?? []) as unknown[])],
    };
  }

  autobind(request: BindingRequest, query: Query | undefined): Provider | undefined {
    return this.link?.autobind(request, query) ?? this.#parent?.autobind(request, query);
  }

  /** Leaves a given container as it was. One that the injector made is emptied, and its singletons destroyed. */
  close(singletons: Singletons): void {
    this.link?.mirrors.removeAll();
    if (!this.link || this.link.borrowed) return;
    const { bindings, container } = this.link;
    try {
      const built = takeSingletons(bindings);
      singletons.runEach(() => built.shift());
    } finally {
      container.unbindAll();
    }
  }

  #join(container: Container, borrowed: boolean): ContainerLink {
    const link = (this.link = new ContainerLink(container, borrowed, this.#owner));
    this.tree.hasContainer = true;
    for (const { id, name } of this.#mappings.values()) link.mirrors.add(id, name);
    return link;
  }
}
