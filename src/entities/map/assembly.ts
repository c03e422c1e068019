import type { Runtime } from '../../run/index.js';
import {
  ABSENT,
  circular,
  InjectionError,
  nameOf,
  type Advice,
  type Class,
  type Identifier,
  type Locals,
  type Name,
  type Recipe,
} from '../../injector/index.js';
import { siblingAdvice } from './advice.js';
import { Entity, type Holder } from './entity.js';
import type { Layout } from './layout.js';

/** A value for one field of one component. */
export interface Setting {
  readonly slot: number;
  readonly field: string;
  readonly value: unknown;
  /** Makes the value instead, if entities cannot share it or it depends on the variant. */
  readonly make: ((variant: number | undefined, component: object) => unknown) | undefined;
}

const CONSTRUCTING = Symbol('constructing');

/** Builds the empty slots of an entity, with the other slots as locals. */
export class Assembly implements Locals {
  readonly #runtime: Runtime;
  readonly #holder: Holder;
  readonly #layout: Layout;
  readonly #recipes: readonly Recipe[];
  readonly #slots: unknown[];
  #asker = 0;

  constructor(runtime: Runtime, holder: Holder, layout: Layout, slots: unknown[]) {
    this.#runtime = runtime;
    this.#holder = holder;
    this.#layout = layout;
    this.#recipes = layout.recipes(runtime.injector.builder);
    this.#slots = slots;
  }

  get advice(): Advice {
    return siblingAdvice;
  }

  find(id: Identifier, name: Name | undefined): unknown {
    const slot = name === undefined ? this.#layout.siblingOf(this.#asker, id) : undefined;
    return slot === undefined ? ABSENT : this.#obtain(slot);
  }

  /** Everything is constructed before any field is injected, so that components can inject each other. */
  build(first: number, end: number): void {
    const { scope } = this.#runtime.injector.builder;
    if (scope) scope(() => this.#build(first, end));
    else this.#build(first, end);
  }

  style(settings: readonly Setting[], variant: number | undefined): void {
    for (let at = 0; at < settings.length; at++) {
      const { slot, field, value, make } = settings[at] as Setting;
      const component = this.#slots[slot] as Record<string, unknown>;
      component[field] = make ? make(variant, component) : value;
    }
  }

  /** Runs `@postConstruct`. */
  activate(slot: number): void {
    if (this.#recipes[slot]?.postConstruct.length === 0) return;
    const { builder } = this.#runtime.injector;
    builder.stage(this.#typeAt(slot), (recipe) => builder.activate(this.#slots[slot], recipe));
  }

  #build(first: number, end: number): void {
    for (let slot = first; slot < end; slot++) this.#obtain(slot);
    const { builder } = this.#runtime.injector;
    for (let slot = first; slot < end; slot++) {
      const recipe = this.#recipes[slot] as Recipe;
      if (recipe.fields.length === 0 && recipe.methods.length === 0) continue;
      this.#asker = slot;
      try {
        builder.inject(this.#slots[slot], recipe, this);
      } catch (error) {
        throw InjectionError.via(error, nameOf(this.#typeAt(slot)));
      }
    }
  }

  #obtain(slot: number): unknown {
    const instance = this.#slots[slot];
    if (instance === CONSTRUCTING) throw circular(this.#typeAt(slot));
    return instance ?? this.#construct(slot);
  }

  #construct(slot: number): unknown {
    const type = this.#typeAt(slot);
    const asker = this.#asker;
    this.#asker = slot;
    this.#slots[slot] = CONSTRUCTING;
    try {
      const instance = this.#runtime.injector.builder.construct(type, this.#recipes[slot] as Recipe, this);
      if (slot === 0) Entity.attach(instance as Entity, this.#holder);
      this.#asker = asker;
      return (this.#slots[slot] = instance);
    } catch (error) {
      this.#slots[slot] = undefined;
      throw InjectionError.via(error, nameOf(type));
    }
  }

  #typeAt(slot: number): Class {
    return this.#layout.types[slot] as Class;
  }
}
