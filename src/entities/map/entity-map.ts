import { Subject, type Observable } from 'rxjs';
import type { Runtime } from '../../run/index.js';
import type { Context } from '../../context/index.js';
import { InjectionError, misuse, nameOf, type Buildable, type Class } from '../../injector/index.js';
import { LinkedList } from '../../operators/index.js';
import { messageOf } from '../../text/index.js';
import type { Setting } from './assembly.js';
import { Body } from './body.js';
import { Entity } from './entity.js';
import { Layout } from './layout.js';
import { isEntityClass, partsOf } from './part.js';

/**
 * All that is needed to make one kind of entity.
 * @internal
 */
export interface Blueprint {
  /** The ids that lead to it, for errors. */
  readonly path: readonly string[];
  readonly layout: Layout;
  readonly settings: readonly Setting[];
}

/**
 * Creates and removes the entities of a context.
 *
 * @example
 * const player = entityMap.createEntity(Player);
 * entityMap.removeEntity(player);
 */
export class EntityMap {
  readonly #runtime: Runtime;
  /** Not a Set, whose hashing would be a fifth of a spawn. */
  readonly #entities = new LinkedList<Entity>();
  readonly #blueprints = new WeakMap<Class<Entity>, Blueprint>();
  readonly #added = new Subject<Entity>();
  readonly #removed = new Subject<Entity>();
  /** What happened during an emission. It waits, so that no subscriber hears of a removal before the addition. */
  #waiting: (() => void)[] | undefined;

  /** Each entity, once its components are registered. */
  readonly added$: Observable<Entity> = this.#added.asObservable();
  /** Each entity, once its components have had their `onRemove`. */
  readonly removed$: Observable<Entity> = this.#removed.asObservable();

  /** `EntityMapExtension` makes it: inject it. */
  constructor(internal: never);
  /** @internal */
  constructor(context: Context);
  constructor({ runtime }: Context) {
    this.#runtime = runtime;
    runtime.finalizers.add(() => {
      for (const entity of this.entities.reverse()) this.removeEntity(entity);
      this.#inTurn(() => {
        this.#added.complete();
        this.#removed.complete();
      });
    });
  }

  /** A new array of the live entities, oldest first. */
  get entities(): Entity[] {
    return this.#entities.toArray();
  }

  /** Makes an entity from the `components` of its class, with no styles. With no class, it is empty. */
  createEntity(): Entity;
  createEntity<C extends Class<Entity>>(type: C & Buildable<C>): InstanceType<C>;
  createEntity(...args: unknown[]): Entity {
    const type = args.length === 0 ? Entity : args[0];
    if (!isEntityClass(type)) throw misuse('entityMap.createEntity()', 'a class that extends Entity', type);
    let blueprint = this.#blueprints.get(type);
    if (!blueprint) {
      blueprint = { path: [nameOf(type)], layout: new Layout(type, partsOf(type)), settings: [] };
      this.#blueprints.set(type, blueprint);
    }
    return this.build(blueprint, undefined);
  }

  /** Calls `onRemove` on its components, last first. Removing an entity again does nothing. */
  removeEntity(entity: Entity): void {
    if (!(entity instanceof Entity)) throw misuse('entityMap.removeEntity()', 'an Entity', entity);
    const body = Entity.holderOf(entity);
    if (!(body instanceof Body) || body.state === 'removed') return;
    if (body.runtime !== this.#runtime) {
      throw new Error(`Cannot remove ${nameOf(entity)}: it belongs to the entity map of another context.`);
    }
    body.isDoomed = true;
    if (!body.link) return;
    this.#entities.remove(body.link);
    body.dismantle();
    this.#emit(this.#removed, entity);
  }

  /** @internal */
  build({ path, layout, settings }: Blueprint, variant: number | undefined): Entity {
    const runtime = this.#runtime;
    if (runtime.closed) runtime.assertOpen(`spawn ${path.join(' → ')}`);
    const body = new Body(runtime, layout);
    let entity: Entity;
    try {
      entity = body.assemble(settings, variant);
    } catch (cause) {
      body.dismantle();
      if (!(cause instanceof InjectionError)) {
        throw new Error(`Cannot spawn ${path.join(' → ')}: ${messageOf(cause)}`, { cause });
      }
      throw InjectionError.via(cause, ...(cause.path[0] === path.at(-1) ? path.slice(0, -1) : path));
    }
    body.link = this.#entities.push(entity);
    this.#emit(this.#added, entity);
    if (body.isDoomed || runtime.closed) this.removeEntity(entity);
    return entity;
  }

  #emit(subject: Subject<Entity>, entity: Entity): void {
    if (subject.observed) this.#inTurn(() => subject.next(entity));
  }

  #inTurn(emit: () => void): void {
    if (this.#waiting) return void this.#waiting.push(emit);
    try {
      for (const next of (this.#waiting = [emit])) next();
    } finally {
      this.#waiting = undefined;
    }
  }
}
