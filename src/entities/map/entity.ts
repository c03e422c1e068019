import {
  assertIdentifier,
  nameOf,
  type Class,
  type Identifier,
  type TypedIdentifier,
  type ValueOf,
} from '../../injector/index.js';

/** The methods that a component may have. It needs no base class. */
export interface Component {
  /** Runs once every component of the entity is built and styled. */
  onRegister?(): void;
  /** Runs when the component or its entity is removed. */
  onRemove?(): void;
}

/** A component's class, alone or with an `id` and the aliases (`rules`) that it is also found by. */
export type ComponentEntry<T = object> =
  Class<T> | { readonly class: Class<T>; readonly id?: string; readonly rules?: readonly Identifier[] };

/**
 * What holds an entity's components.
 * @internal
 */
export interface Holder {
  get(id: Identifier): unknown;
  add(entry: unknown): unknown;
  remove(id: Identifier): void;
}

/**
 * A game object made of components. Get one from `entityMap.createEntity` or `spawner.spawn`.
 *
 * @example
 * class Player extends Entity {
 *   static components = [Health, { class: Sprite, rules: [Drawable] }];
 * }
 */
export class Entity {
  /** What an entity of this class is made of, after the components of its base classes. */
  declare static components?: readonly ComponentEntry[];
  #holder: Holder | undefined;

  /**
   * Static, so that no member of a user's subclass can clash with it.
   * @internal
   */
  static attach(entity: Entity, holder: Holder): void {
    entity.#holder = holder;
  }

  /** @internal */
  static holderOf(entity: Entity): Holder | undefined {
    return entity.#holder;
  }

  /** The component with this class, base class or alias. It can still be read after the entity is removed. */
  get<I extends TypedIdentifier>(id: I): ValueOf<I> | undefined;
  get<T = unknown>(id: Identifier): T | undefined;
  get(id: Identifier): unknown {
    const component = this.#holder?.get(id);
    if (component === undefined) assertIdentifier(id, 'entity.get()');
    return component;
  }

  /** Builds and registers a component, in place of any with the same class or `id`. It gets no styles. */
  add<T extends object>(component: ComponentEntry<T>): T {
    if (!this.#holder) {
      throw new Error(
        `Cannot add a component to ${nameOf(this)}: it is in no entity map. Make it with entityMap.createEntity().`,
      );
    }
    return this.#holder.add(component) as T;
  }

  /** Removes the component that `get` would give, if there is one. */
  remove(id: Identifier): void {
    assertIdentifier(id, 'entity.remove()');
    this.#holder?.remove(id);
  }
}
