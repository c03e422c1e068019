import type { Observable } from 'rxjs';
import type { Class } from '../injector/index.js';
import type { Plan, Runtime } from '../run/index.js';
import { Cancellers } from './cancellers.js';
import { Lanes } from './lane.js';
import { Mapping } from './mapping.js';
import { ObservableConnection, SignalConnection, type Connection } from './trigger.js';

/** The mappings of one context, by trigger and command, and the lanes and `cancelOn` triggers that they share. */
export class MappingTable {
  readonly cancellers: Cancellers;
  readonly #runtime: Runtime;
  readonly #connections = new Map<Observable<unknown>, Map<Class, Connection>>();
  readonly #namedLanes = new Map<string, Lanes>();

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    this.cancellers = new Cancellers(runtime);
  }

  get all(): Mapping[] {
    return [...this.#connections.keys()].flatMap((trigger) => this.of(trigger));
  }

  of(trigger: Observable<unknown>): Mapping[] {
    return Array.from(this.#connections.get(trigger)?.values() ?? [], ({ mapping }) => mapping);
  }

  lanesNamed(name: string): Lanes {
    let lanes = this.#namedLanes.get(name);
    if (!lanes) this.#namedLanes.set(name, (lanes = new Lanes()));
    return lanes;
  }

  /** It replaces a mapping of the same pair, in place. */
  add(trigger: Observable<unknown>, plan: Plan): Mapping {
    const connections = this.#connections.get(trigger) ?? new Map<Class, Connection>();
    const existing = connections.get(plan.command);
    const mapping = new Mapping(this.#runtime, trigger, plan, this, existing?.mapping);
    if (existing) {
      existing.mapping.retire();
      existing.replace(mapping);
    } else {
      const { channel } = mapping;
      const connection = channel
        ? new SignalConnection(channel, mapping)
        : new ObservableConnection(trigger, mapping);
      this.#connections.set(trigger, connections.set(plan.command, connection));
      connection.open();
    }
    return mapping;
  }

  remove(mapping: Mapping): void {
    const { trigger, plan } = mapping;
    const connections = this.#connections.get(trigger);
    const connection = connections?.get(plan.command);
    if (!connections || connection?.mapping !== mapping) return;
    connections.delete(plan.command);
    if (connections.size === 0) this.#connections.delete(trigger);
    mapping.retire();
    try {
      connection.close();
    } catch (error) {
      mapping.triggerFailed(error);
    }
  }
}
