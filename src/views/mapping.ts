import { checkCallables, toGuards, toHooks, type Callable } from '../run/index.js';
import {
  misuse,
  nameOf,
  PRIMITIVES,
  supplying,
  type Class,
  type Site,
  type Supplied,
  type WiringCheck,
} from '../injector/index.js';
import type { Filter } from './matchers/filter.js';
import type { MediatorMapping } from './mediator-mapping.js';

/** Which views get which mediator, and on what terms. */
export class Mapping implements MediatorMapping {
  /** The matcher in words, such as `TodoList`, `button.save` or `anyOf(Ship, Rocket)`. */
  readonly description: string;
  guards: readonly Callable[] = [];
  hooks: readonly Callable[] = [];
  createsAutomatically = true;
  removesAutomatically = true;
  /** The guards and hooks that the latest repeat of this mapping has not named. */
  leftOut: readonly Callable[] = [];

  constructor(
    readonly filter: Filter,
    readonly mediator: Class,
  ) {
    this.description = filter.description;
  }

  get source(): string {
    return `${this.description} → ${nameOf(this.mediator)}`;
  }

  /** Why the mapping cannot be used, if it cannot. */
  get conflict(): Error | undefined {
    if (this.leftOut.length === 0) return undefined;
    return this.repeated(`without ${this.leftOut.map(roleAndName).join(' and ')}`);
  }

  withGuards(...guards: unknown[]): this {
    this.guards = [...this.guards, ...toGuards(guards)];
    return this;
  }

  withHooks(...hooks: unknown[]): this {
    this.hooks = [...this.hooks, ...toHooks(hooks)];
    return this;
  }

  autoCreate(enabled = true): this {
    if (typeof enabled !== 'boolean') throw misuse('autoCreate()', 'true or false', enabled);
    this.createsAutomatically = enabled;
    return this;
  }

  autoRemove(enabled = true): this {
    if (typeof enabled !== 'boolean') throw misuse('autoRemove()', 'true or false', enabled);
    this.removesAutomatically = enabled;
    return this;
  }

  joins(filter: Filter, mediator: Class): boolean {
    return this.mediator === mediator && this.filter.equals(filter);
  }

  repeated(how: string): Error {
    return new Error(
      `The mapping ${this.source} was repeated ${how}. Repeat it with the same guards and hooks, or unmap it first.`,
    );
  }

  check(check: WiringCheck, outer: Site): void {
    // verify() grants the primitives to commands, as payloads. A view is never one.
    const supplied: Supplied = (id, name) =>
      (name === undefined && this.filter.supplies(id)) ||
      (!PRIMITIVES.includes(id) && outer.supplied(id, name));
    const site = { ...outer, supplied, path: [...outer.path, this.description] };
    const inside = { ...site, path: [...site.path, nameOf(this.mediator)] };
    const { conflict } = this;

    if (conflict) check.add(conflict, inside.path);
    checkCallables(check, this.guards, inside);
    check.build(this.mediator, site);
    checkCallables(check, this.hooks, { ...inside, supplied: supplying([this.mediator], supplied) });
  }
}

export function roleAndName({ method, name }: Callable): string {
  return `the ${method === 'approve' ? 'guard' : 'hook'} ${name}`;
}
