import { isObservable, Subscription, type Observable } from 'rxjs';
import type { Context } from '../context/index.js';
import { misuse, token, type Token } from '../injector/index.js';
import { windowOf } from '../pool/window-of.js';
import { ContainerTree } from './dom/container-tree.js';
import type { Container, Owner } from './dom/place.js';
import type { ViewType } from './matchers/conforms-to.js';
import { toFilter, type Filter, type Matcher } from './matchers/filter.js';
import { SelectorFilter } from './matchers/selector-filter.js';
import { filterOfType } from './matchers/type-matcher.js';
import type { Mediations } from './mediations.js';
import { assertView, type MediatorMap } from './mediator-map.js';

/** The first of a context's containers. */
export const ContextView: Token<Element | ShadowRoot> = /* @__PURE__ */ token('ContextView');

/** A view has entered or left a scene. */
export interface ViewChange {
  /** Any object. */
  readonly view: object;
  /** True as it enters, false as it leaves. */
  readonly added: boolean;
}

/**
 * Mediates views as they arrive in a DOM container or a scene graph, and unmediates them as they leave.
 *
 * @example
 * context.injector.get(ViewManager).addContainer(document.body);
 */
export class ViewManager {
  readonly #context: Context;
  readonly #mediations: Mediations;
  readonly #tree: ContainerTree;
  readonly #containers = new Set<Container>();
  readonly #sources = new Subscription();
  readonly #exclusions: Filter[] = [];
  readonly #excluded = new WeakSet<object>();
  readonly #owner: Owner = {
    isClosing: () => this.#context.state === 'destroying',
    arrived: (view) => {
      if (this.#exclusions.length > 0 && this.#isExcluded(view)) this.#excluded.add(view);
      else this.#mediations.start(view, 'automatic');
    },
    left: (view) => {
      if (this.#exclusions.length === 0 || !this.#excluded.delete(view))
        this.#mediations.end(view, 'automatic');
    },
  };

  /** `MediatorMapExtension` makes it: inject it. */
  constructor(internal: never);
  /** @internal */
  constructor(mediatorMap: MediatorMap);
  constructor({ mediations }: MediatorMap) {
    this.#mediations = mediations;
    this.#context = mediations.context;
    this.#tree = this.#context.injector.get(ContainerTree);
    this.#context.runtime.finalizers.add(() => {
      for (const container of [...this.#containers].reverse()) this.removeContainer(container);
      this.#sources.unsubscribe();
    });
  }

  /** Mediates the container and the views in it before returning, and then follows its changes. */
  addContainer(container: Element | ShadowRoot): void {
    windowOf(container, 'viewManager.addContainer()');
    this.#context.runtime.assertOpen('add a container');
    if (this.#containers.has(container)) return;
    this.#containers.add(container);
    if (this.#containers.size === 1) this.#mapContextView();
    this.#tree.add(container, this.#owner);
  }

  /** Unmediates the container and its views before returning. They pass to the container around it, if any. */
  removeContainer(container: Element | ShadowRoot): void {
    assertView(container, 'viewManager.removeContainer()');
    const [first] = this.#containers;
    if (!this.#containers.delete(container)) return;
    if (container === first) this.#mapContextView();
    this.#tree.remove(container, this.#owner);
  }

  /** Leaves out the views that arrive from now on and fit a matcher, a type or a selector, but not their children. */
  exclude(matcher: Matcher | ViewType | string): void {
    const caller = 'viewManager.exclude()';
    if (typeof matcher === 'string') this.#exclusions.push(new SelectorFilter(matcher, caller));
    else
      this.#exclusions.push(
        typeof matcher === 'object' ? toFilter(matcher, caller) : filterOfType(matcher, caller),
      );
  }

  /** Follows a scene graph, with no delay. The returned function stops that, and unmediates the source's views. */
  addSource(source: Observable<ViewChange>): () => void {
    if (!isObservable(source)) throw misuse('viewManager.addSource()', 'an Observable', source);
    const { runtime } = this.#context;
    runtime.assertOpen('add a source of views');
    const present = new Set<object>();
    const following = new Subscription();
    this.#sources.add(following);
    following.add(
      source.subscribe({
        next: (change) => this.#follow(change, present),
        error: (error: unknown) => runtime.report(error, 'ViewManager', undefined),
      }),
    );
    following.add(() => {
      for (const view of present) this.#owner.left(view);
      present.clear();
    });
    return () => following.unsubscribe();
  }

  #follow(change: ViewChange, present: Set<object>): void {
    if (Object(change?.view) !== change?.view || typeof change.added !== 'boolean') {
      const error = misuse(
        'viewManager.addSource()',
        'each value to be { view: object, added: boolean }',
        change,
      );
      return this.#context.runtime.report(error, 'ViewManager', change);
    }
    const { view, added } = change;
    if (!added) {
      present.delete(view);
      this.#owner.left(view);
    } else if (!present.has(view)) {
      present.add(view);
      this.#owner.arrived(view);
    }
  }

  #isExcluded(view: object): boolean {
    return this.#exclusions.some((filter) => {
      try {
        return filter.matches(view);
      } catch (error) {
        this.#context.runtime.report(error, `exclude(${filter.description})`, view);
        return false;
      }
    });
  }

  #mapContextView(): void {
    const [first] = this.#containers;
    if (first) this.#context.injector.map(ContextView).toValue(first);
    else this.#context.injector.unmap(ContextView);
  }
}
