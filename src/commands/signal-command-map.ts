import { assertBuildable, misuse, nameOf, type Class } from '../injector/index.js';
import { planOf, type CommandInterceptor, type Runtime } from '../run/index.js';
import type {
  CommandMapper,
  CommandUnmapper,
  Trigger,
  TriggerPayload,
  TriggerResult,
} from './command-mapping.js';
import { MappingTable } from './mapping-table.js';
import type { Mapping } from './mapping.js';
import { toObservableTrigger } from './trigger.js';

/**
 * Maps signals to commands. Every context has one, as `context.commands` and by injection.
 *
 * @example
 * commands.map(Search).toCommand(FindProducts).withConcurrency('switch');
 */
export class SignalCommandMap {
  readonly #runtime: Runtime;
  readonly #table: MappingTable;

  /** A context makes it: use `context.commands`. */
  constructor(internal: never);
  /** @internal */
  constructor(runtime: Runtime);
  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    this.#table = new MappingTable(runtime);
  }

  /** @internal */
  get mappings(): Mapping[] {
    return this.#table.all;
  }

  /** Starts a mapping for a `Signal` class or instance, or for any Observable. */
  map<T extends Trigger>(trigger: T): CommandMapper<TriggerPayload<T>, TriggerResult<T>>;
  map(trigger: Trigger): { toCommand(command: Class): object } {
    this.#runtime.assertOpen(`map ${nameOf(trigger)}`);
    const source = toObservableTrigger(trigger, this.#runtime, 'commands.map()');
    return {
      toCommand: (command) => {
        this.#runtime.assertOpen(`map ${nameOf(source)}`);
        return this.#table.add(source, planOf(command, `commands.map(${nameOf(source)}).toCommand()`));
      },
    };
  }

  /** Removes mappings of a trigger. Unmapping what is not mapped does nothing. */
  unmap(trigger: Trigger): CommandUnmapper {
    // A destroyed context has no mappings, and no injector to ask for the signal.
    const source = this.#runtime.closed
      ? undefined
      : toObservableTrigger(trigger, this.#runtime, 'commands.unmap()');
    const mappings = () => (source ? this.#table.of(source) : []);
    return {
      fromCommand: (command) => {
        assertBuildable(command, 'fromCommand()', 'a command class');
        this.#remove(mappings().filter(({ plan }) => plan.command === command));
      },
      fromAll: () => this.#remove(mappings()),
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
    return this.#runtime.addInterceptor(interceptor);
  }

  /** @internal */
  removeAll(): void {
    this.#remove(this.mappings);
  }

  #remove(mappings: Mapping[]): void {
    for (const mapping of mappings) this.#table.remove(mapping);
  }
}
