import type { Runtime } from '../../run/index.js';
import { nameOf, type Identifier } from '../../injector/index.js';
import { isThenable, type Link } from '../../operators/index.js';
import { Assembly, type Setting } from './assembly.js';
import type { Component, Entity, Holder } from './entity.js';
import { Layout } from './layout.js';
import { extendParts, toPart } from './part.js';

/** The components of one entity, from their building to their removal. */
export class Body implements Holder {
  state: 'building' | 'registering' | 'live' | 'removed' = 'building';
  /** Set if the entity is removed before its spawn has ended. */
  isDoomed = false;
  /** Its place in the entity map, once its spawn has ended. */
  link: Link<Entity> | undefined;
  readonly runtime: Runtime;
  #layout: Layout;
  /** Replaced, never changed, once built: a component may add or remove another while these are walked. */
  #slots: unknown[];
  /** Until a component is added or removed, the registered ones are the first so many, and need no list. */
  #registered: Component[] | number = 0;

  constructor(runtime: Runtime, layout: Layout) {
    this.runtime = runtime;
    this.#layout = layout;
    this.#slots = new Array<unknown>(layout.types.length);
  }

  /** Builds, styles and registers. If it throws, `dismantle` undoes what was done. */
  assemble(settings: readonly Setting[], variant: number | undefined): Entity {
    const slots = this.#slots;
    const assembly = new Assembly(this.runtime, this, this.#layout, slots);
    assembly.build(0, slots.length);
    assembly.style(settings, variant);
    for (let slot = 1; slot < slots.length; slot++) assembly.activate(slot);
    assembly.activate(0);

    this.state = 'registering';
    for (let slot = 1; slot < slots.length; slot++) {
      const component = slots[slot] as Component;
      if (this.#slots === slots || this.#slots.includes(component)) this.#register(component);
    }
    this.state = 'live';
    return slots[0] as Entity;
  }

  dismantle(): void {
    this.state = 'removed';
    const registered = this.#listRegistered();
    for (let last; (last = registered.pop());) this.#callOnRemove(last);
    for (const instance of this.#slots.toReversed()) if (instance) this.runtime.destroy(instance);
  }

  get(id: Identifier): unknown {
    const slot = this.#layout.slotOf(id);
    const component = slot ? this.#slots[slot] : undefined;
    return typeof component === 'symbol' ? undefined : component;
  }

  add(entry: unknown): unknown {
    const part = toPart(entry, 'entity.add()');
    this.#assertOpen(`add ${nameOf(part.type)}`);
    const { entityType, parts } = this.#layout;
    const kept = new Set(extendParts(parts, [part]));
    const stays = (_: unknown, slot: number) => slot === 0 || kept.has(parts[slot - 1] ?? part);
    const replaced = this.#slots.filter((each, slot) => !stays(each, slot));
    const slots = this.#slots.filter(stays);
    const slot = slots.length;

    // Built aside, so that a failure leaves the entity as it was.
    const layout = new Layout(entityType, [...parts.filter((each) => kept.has(each)), part]);
    const assembly = new Assembly(this.runtime, this, layout, slots);
    try {
      assembly.build(slot, slot + 1);
      assembly.activate(slot);
      for (const old of replaced) this.#discard(old as Component);
      this.#assertOpen(`add ${nameOf(part.type)}`);
    } catch (error) {
      if (slots[slot]) this.runtime.destroy(slots[slot]);
      throw error;
    }

    const component = slots[slot] as Component;
    this.#listRegistered();
    this.#layout = new Layout(entityType, [...this.#layout.parts, part]);
    this.#slots = [...this.#slots, component];
    try {
      this.#register(component);
    } catch (error) {
      this.#discard(component);
      throw error;
    }
    return component;
  }

  remove(id: Identifier): void {
    const component = this.get(id);
    if (!component || this.state === 'removed') return;
    this.#assertOpen(`remove ${nameOf(component)}`);
    this.#discard(component);
  }

  #register(component: Component): void {
    const slots = this.#slots;
    if (component.onRegister) this.#watch(component.onRegister(), component, 'onRegister');
    // Its onRegister may have removed it, or the whole entity.
    const isGone = this.state === 'removed' || (this.#slots !== slots && !this.#slots.includes(component));
    if (isGone) this.#callOnRemove(component);
    else if (typeof this.#registered === 'number') this.#registered++;
    else this.#registered.push(component);
  }

  #listRegistered(): Component[] {
    if (typeof this.#registered !== 'number') return this.#registered;
    return (this.#registered = this.#slots.slice(1, 1 + this.#registered) as Component[]);
  }

  #discard(component: Component): void {
    const slot = this.#slots.indexOf(component);
    if (slot < 0) return;
    const registered = this.#listRegistered();
    const { entityType, parts } = this.#layout;
    this.#layout = new Layout(entityType, parts.toSpliced(slot - 1, 1));
    this.#slots = this.#slots.toSpliced(slot, 1);
    const at = registered.indexOf(component);
    if (at >= 0) {
      registered.splice(at, 1);
      this.#callOnRemove(component);
    }
    this.runtime.destroy(component);
  }

  #callOnRemove(component: Component): void {
    try {
      if (component.onRemove) this.#watch(component.onRemove(), component, 'onRemove');
    } catch (error) {
      this.#report(error, component, 'onRemove');
    }
  }

  /** Nothing waits for an `async` method, but its failure must not be lost. */
  #watch(result: unknown, component: Component, method: string): void {
    if (result !== undefined && isThenable(result)) {
      result.then(undefined, (error: unknown) => this.#report(error, component, method));
    }
  }

  #report(error: unknown, component: Component, method: string): void {
    this.runtime.report(error, `${nameOf(component)}.${method}`, this.#slots[0]);
  }

  #assertOpen(action: string): void {
    if (this.state === 'removed') throw new Error(`Cannot ${action}: the entity has been removed.`);
    if (this.state === 'building') {
      throw new Error(`Cannot ${action} while the entity is being built. Do it in onRegister().`);
    }
  }
}
