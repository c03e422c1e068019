import type { Container } from 'inversify';
import { isOnePerTree, isOwnType, type Identifier, type Name } from '../identifier.js';
import { InjectionError, labelOf } from '../injection-error.js';
import { isPromise } from '../is-promise.js';
import type { Query } from '../point.js';
import type { Provider } from '../provider.js';
import { BindingRequest } from './binding-request.js';
import { Bindings, dependsOnAsker, isAutobound, type Reach, type Visitor } from './bindings.js';
import { mirrorOwnerOf, Mirrors, type MirrorOwner } from './mirrors.js';
import { NestedRequests } from './nested-requests.js';
import type { Binding } from './services.js';

/** Joins an injector to an inversify container, so that each can inject what the other holds. */
export class ContainerLink {
  readonly bindings: Bindings;
  readonly mirrors: Mirrors;
  readonly #owner: MirrorOwner;
  #nested: NestedRequests | undefined;

  /** A `borrowed` container is the user's: its parents count too, and its own bindings outlive the injector. */
  constructor(
    readonly container: Container,
    readonly borrowed: boolean,
    owner: MirrorOwner,
  ) {
    this.#owner = owner;
    this.bindings = new Bindings(container);
    this.mirrors = new Mirrors(container, this.bindings, owner);
  }

  /** The container's own binding. The mirror of another injector's mapping is none: that one has its own rules. */
  providerOf(id: Identifier, name: Name | undefined, request?: BindingRequest): Provider | undefined {
    const all = this.#bindingsOf(id);
    if (all.length === 0) return undefined;
    const asked = request ?? new BindingRequest(id, name);
    const matching = all.filter((binding) => binding.isSatisfiedBy(asked));
    const isBound = matching.some((binding) => !mirrorOwnerOf(binding) && !isAutobound(binding));
    return isBound ? this.#provider(asked, undefined, matching) : undefined;
  }

  /** Answers a `@multiInject` or `@tagged` point, if there is a binding or a mirror for it. */
  answer(request: BindingRequest, query: Query): Provider | undefined {
    const isWide = query.chained || request.tags.size > 1;
    const all = this.#bindingsOf(request.serviceIdentifier, isWide ? reachOf(query) : undefined);
    const isBound = all.some((binding) => binding.isSatisfiedBy(request) && !isAutobound(binding));
    return isBound ? this.#provider(request, query) : undefined;
  }

  /** Builds a class that nothing else provides, if the container autobinds it. */
  autobind(request: BindingRequest, query: Query | undefined): Provider | undefined {
    const id = request.serviceIdentifier;
    if (!isOwnType(id)) return undefined;
    const all = this.#bindingsOf(id);
    const isNew = all.length === 0 && this.borrowed && this.bindings.autobindScope !== undefined;
    return isNew || all.some(isAutobound) ? this.#provider(request, query, all) : undefined;
  }

  /** A parent injector's binding is left to the parent, lest its singleton capture a child's. */
  #bindingsOf(id: Identifier, reach: Reach = this.borrowed ? 'nearest' : 'own'): readonly Binding[] {
    this.mirrors.refresh();
    return this.bindings.of(id, reach);
  }

  /** Binds the tree's signal for a bound class, before `autobind` can make one that nobody listens to. */
  #showSignal(id: Identifier): void {
    if (!isOnePerTree(id)) return;
    this.#owner.get(id, undefined);
    if (this.bindings.of(id, 'nearest').every(isAutobound)) this.mirrors.add(id, undefined);
  }

  #provider(request: BindingRequest, query: Query | undefined, matching: readonly Binding[] = []): Provider {
    const walk = (visit: Visitor) => this.bindings.walk(request, reachOf(query), visit);
    const provide = () => {
      const built = matching.length === 1 && !query ? matching[0]?.cache : undefined;
      return built?.isRight && !isPromise(built.value) ? built.value : this.#ask(request, query, walk);
    };
    return { provide, walk };
  }

  #ask(request: BindingRequest, query: Query | undefined, walk: (visit: Visitor) => void): unknown {
    const { serviceIdentifier: id, name, tags, parent } = request;
    const [tag] = Array.from(tags, ([key, value]) => ({ key, value }));
    const get = (container: Container) =>
      query?.isMultiple
        ? container.getAll(id, { name, tag, chained: query.chained })
        : container.get(id, { name, tag });
    try {
      // `container.get` takes one tag only.
      let isNested = tags.size > 1;
      walk((inner, bindings) => {
        isNested ||= parent !== undefined && dependsOnAsker(inner, bindings);
        if (inner.name === undefined && bindings.every(isAutobound))
          this.#showSignal(inner.serviceIdentifier);
      });
      if (!isNested) return get(this.container);
      return (this.#nested ??= new NestedRequests(this.container, this.bindings.services)).ask(request, get);
    } catch (cause) {
      const label = labelOf(id, name);
      if (cause instanceof InjectionError) throw InjectionError.via(cause, label);
      const reason = cause instanceof Error ? cause.message : String(cause);
      const problem = `The inversify container could not provide ${label}`;
      throw new InjectionError(problem, reason, [label], { cause });
    }
  }
}

function reachOf(query: Query | undefined): Reach {
  return query?.chained ? 'chained' : 'nearest';
}
