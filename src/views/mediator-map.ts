import type { Context } from '../context/index.js';
import { isConstructor, misuse, type Class } from '../injector/index.js';
import type { Mapping } from './mapping.js';
import type { ViewType } from './matchers/conforms-to.js';
import { toFilter, type Filter, type Matcher } from './matchers/filter.js';
import { SelectorFilter } from './matchers/selector-filter.js';
import { filterOfType } from './matchers/type-matcher.js';
import { Mediations } from './mediations.js';
import type { MediatorMapper, MediatorUnmapper } from './mediator-mapping.js';

/**
 * Says which views get which mediators. `MediatorMapExtension` makes it injectable.
 *
 * @example
 * context.injector.get(MediatorMap).map(TodoList).toMediator(TodoListMediator);
 */
export class MediatorMap {
  /** @internal */
  readonly mediations: Mediations;

  /** `MediatorMapExtension` makes it: inject it. */
  constructor(internal: never);
  /** @internal */
  constructor(context: Context);
  constructor(context: Context) {
    this.mediations = new Mediations(context);
    context.runtime.finalizers.add(() => this.mediations.close());
    context.verifiers.push((check, site) => {
      for (const mapping of this.mappings) mapping.check(check, site);
    });
  }

  /**
   * In order, each with its `description`, `mediator`, `guards` and `hooks`.
   * @internal
   */
  get mappings(): readonly Mapping[] {
    return this.mediations.mappings.all;
  }

  /** Starts a mapping for a class and its subclasses, or for the classes that conform to a token. */
  map<V>(type: ViewType<V>): MediatorMapper<V> {
    return this.#mapper(filterOfType(type, 'mediatorMap.map()'));
  }

  /** Starts a mapping for whatever a matcher accepts. */
  mapMatcher<V = object>(matcher: Matcher): MediatorMapper<V, never> {
    return this.#mapper(toFilter(matcher, 'mediatorMap.mapMatcher()'));
  }

  /** Starts a mapping for the elements that match a CSS selector as they arrive. */
  mapSelector<E extends Element = HTMLElement>(selector: string): MediatorMapper<E, never> {
    return this.#mapper(new SelectorFilter(selector, 'mediatorMap.mapSelector()'));
  }

  /** Starts removing what `map` added. */
  unmap(type: ViewType): MediatorUnmapper {
    return this.#unmapper(filterOfType(type, 'mediatorMap.unmap()'));
  }

  /** Starts removing what `mapMatcher` added with this matcher or an equal one. */
  unmapMatcher(matcher: Matcher): MediatorUnmapper {
    return this.#unmapper(toFilter(matcher, 'mediatorMap.unmapMatcher()'));
  }

  /** Starts removing what `mapSelector` added. */
  unmapSelector(selector: string): MediatorUnmapper {
    return this.#unmapper(new SelectorFilter(selector, 'mediatorMap.unmapSelector()'));
  }

  /** Gives any object, at once, a mediator for each mapping that it matches and has none for. */
  mediate(item: object): void {
    assertView(item, 'mediatorMap.mediate()');
    this.mediations.context.runtime.assertOpen('mediate a view');
    this.mediations.start(item, 'manual');
  }

  /** Destroys an object's mediators at once, if it has any. */
  unmediate(item: object): void {
    assertView(item, 'mediatorMap.unmediate()');
    this.mediations.end(item, 'manual');
  }

  #mapper<V, Known>(filter: Filter): MediatorMapper<V, Known> {
    return {
      toMediator: (mediator: Class) => {
        if (!isConstructor(mediator)) throw misuse('toMediator()', 'a class', mediator);
        this.mediations.context.runtime.assertOpen('map a mediator');
        return this.mediations.mappings.add(filter, mediator);
      },
    };
  }

  #unmapper(filter: Filter): MediatorUnmapper {
    const { mappings } = this.mediations;
    return {
      fromMediator: (mediator) => {
        if (!isConstructor(mediator)) throw misuse('fromMediator()', 'a class', mediator);
        mappings.remove((mapping) => mapping.joins(filter, mediator));
      },
      fromMediators: () => mappings.remove((mapping) => mapping.filter.equals(filter)),
    };
  }
}

export function assertView(view: unknown, caller: string): void {
  if (Object(view) !== view) throw misuse(caller, 'the view to be an object', view);
}
