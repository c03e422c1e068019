import type { Observable } from 'rxjs';
import { assertBuildable, misuse, nameOf, type Class } from '../injector/index.js';
import { Cancellers } from './cancellers.js';
import type {
  CommandMapper,
  CommandUnmapper,
  Trigger,
  TriggerPayload,
  TriggerResult,
} from './command-mapping.js';
import type { CommandInterceptor, Runtime } from '../run/index.js';
import { Lanes } from './lane.js';
import { Mapping, type Registrar } from './mapping.js';
import { planOf } from '../run/index.js';
import { ObservableConnection, SignalConnection, toObservableTrigger, type Connection } from './trigger.js';

/**
 * Maps signals to commands. Every context has one, as `context.commands` and by injection.
 *
 * @example
 * commands.map(Search).toCommand(FindProducts).withConcurrency('switch');
 */
export class SignalCommandMap {
  readonly #runtime: Runtime;
  readonly #connections = new Map<Observable<unknown>, Map<Class, Connection<Mapping>>>();
  readonly #namedLanes = new Map<string, Lanes>();
  readonly #registrar: Registrar;

  /** A context makes it: use `context.commands`. */
  constructor(internal: never);
  /** @internal */
  constructor(runtime: Runtime);
  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    this.#registrar = {
      cancellers: new Cancellers(runtime),
      lanesNamed: (name) => this.#lanesNamed(name),
      remove: (mapping) => this.#remove(mapping),
    };
  }

  /** @internal */
  get mappings(): Mapping[] {
    return [...this.#connections.values()].flatMap((all) => [...all.values()].map(({ mapping }) => mapping));
  }

  /** Starts a mapping for a `Signal` class or instance, or for any Observable. */
  map<T extends Trigger>(trigger: T): CommandMapper<TriggerPayload<T>, TriggerResult<T>>;
  map(trigger: Trigger): { toCommand(command: Class): object } {
    this.#runtime.assertOpen(`map ${nameOf(trigger)}`);
    const source = toObservableTrigger(trigger, this.#runtime, 'commands.map()');
    return { toCommand: (command) => this.#add(source, command) };
  }

  /** Removes mappings of a trigger. Unmapping what is not mapped does nothing. */
  unmap(trigger: Trigger): CommandUnmapper {
    // A destroyed context has no mappings, and no injector to ask for the signal.
    const source = this.#runtime.closed
      ? undefined
      : toObservableTrigger(trigger, this.#runtime, 'commands.unmap()');
    const connections = () => source && this.#connections.get(source);
    return {
      fromCommand: (command) => {
        assertBuildable(command, 'fromCommand()', 'a command class');
        const connection = connections()?.get(command);
        if (connection) this.#remove(connection.mapping);
      },
      fromAll: () => connections()?.forEach(({ mapping }) => this.#remove(mapping)),
    };
  }

  /**
   * Wraps every mapped or executed run of this context and its children, but not a macro's steps.
   * Returns a function that removes the interceptor.
   *
   * @example
   * commands.intercept((_run, next) => next().pipe(timeout(10_000)));
   */
  intercept(interceptor: CommandInterceptor): () => void {
    this.#runtime.assertOpen('add an interceptor');
    if (typeof interceptor !== 'function') throw misuse('commands.intercept()', 'a function', interceptor);
    const runtime = this.#runtime;
    // A function of its own, so that each remover takes out only what its call added.
    const added: CommandInterceptor = (run, next) => interceptor(run, next);
    runtime.ownInterceptors = [...runtime.ownInterceptors, added];
    return () => void (runtime.ownInterceptors = runtime.ownInterceptors.filter((each) => each !== added));
  }

  /** @internal */
  removeAll(): void {
    for (const mapping of this.mappings) this.#remove(mapping);
  }

  #lanesNamed(name: string): Lanes {
    let lanes = this.#namedLanes.get(name);
    if (!lanes) this.#namedLanes.set(name, (lanes = new Lanes()));
    return lanes;
  }

  #add(trigger: Observable<unknown>, command: Class): Mapping {
    this.#runtime.assertOpen(`map ${nameOf(trigger)}`);
    const plan = planOf(command, `commands.map(${nameOf(trigger)}).toCommand()`);
    const connections = this.#connections.get(trigger) ?? new Map<Class, Connection<Mapping>>();
    const existing = connections.get(command);
    const mapping = new Mapping(this.#runtime, trigger, plan, this.#registrar, existing?.mapping);
    if (existing) {
      existing.mapping.retire();
      existing.replace(mapping);
    } else {
      const { channel } = mapping;
      const connection = channel
        ? new SignalConnection(channel, mapping)
        : new ObservableConnection(trigger, mapping);
      this.#connections.set(trigger, connections.set(command, connection));
      connection.open();
    }
    return mapping;
  }

  #remove(mapping: Mapping): void {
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
