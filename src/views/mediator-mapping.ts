import type { Guard, Hook, OneOrMany } from '../run/index.js';
import type { Buildable, Class, Mistake } from '../injector/index.js';
import type { Mediator } from './mediator.js';

/** The settings of one mapping from views of type `V` to a mediator. */
export interface MediatorMapping<V = unknown> {
  /** Each must approve a view before its mediator is built. */
  withGuards(...guards: OneOrMany<Guard<V>>): this;
  /** They run before `initialize`, and can inject the mediator. */
  withHooks(...hooks: OneOrMany<Hook<V>>): this;
  /** With `false`, only `mediate` builds this mediator. */
  autoCreate(enabled?: boolean): this;
  /** With `false`, only `unmediate` or the context's end destroys this mediator. */
  autoRemove(enabled?: boolean): this;
}

type ViewOf<M> =
  M extends Mediator<infer V> ? V : M extends { initialize: (view: infer V) => unknown } ? V : unknown;

type Serves<M, V> = [V] extends [ViewOf<M>]
  ? unknown
  : Mistake<'The mediator is for another type of view', { mapped: V; expected: ViewOf<M> }>;

/** `Known` is `never` where a selector or a matcher leaves the view's type open, so any mediator fits. */
export interface MediatorMapper<V, Known = V> {
  /** Gives each matching view a new instance of this class. */
  toMediator<M extends Class>(
    mediator: M & Buildable<M> & Serves<InstanceType<M>, Known>,
  ): MediatorMapping<V>;
}

/** Removes mappings. The mediators that they have built live on. */
export interface MediatorUnmapper {
  /** Removes the mapping to this mediator, if there is one. */
  fromMediator(mediator: Class): void;
  /** Removes the mappings to every mediator. */
  fromMediators(): void;
}
