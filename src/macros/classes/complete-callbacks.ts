import { misuse, nameOf } from '../../injector/index.js';
import { toObservable } from '../../operators/index.js';
import type { CommandRun } from '../../run/index.js';
import { CommandFailedError } from './command-failed-error.js';

/** What class macros and `AsyncCommand` have in common. */
export abstract class Completing {
  readonly #callbacks: ((success: boolean) => void)[] = [];

  /** Adds a callback for the end of the command. Callbacks run newest first. */
  registerCompleteCallback(callback: (success: boolean) => void): void {
    if (typeof callback !== 'function') throw misuse('registerCompleteCallback()', 'a function', callback);
    this.#callbacks.push(callback);
  }

  /**
   * Calls each callback once. One that throws does not keep the rest from running.
   * @internal
   */
  callCompleteCallbacks(success: boolean, report: (error: unknown) => void): void {
    for (const callback of this.#callbacks.splice(0).reverse()) {
      try {
        callback(success);
      } catch (error) {
        report(error);
      }
    }
  }
}

export type Ending = { success: true } | { success: false; error: unknown };

export function endingOf(command: object, success: boolean): Ending {
  return success ? { success } : { success, error: new CommandFailedError(nameOf(command)) };
}

/** The end of one run of a command that calls back. As a thenable it answers inside that call, not a turn later. */
export class Completion {
  #ending: Ending | undefined;
  #onEnd: ((ending: Ending) => void) | undefined;

  /** `beforeEnd` hears of the ending before the run does. */
  constructor(
    readonly run: CommandRun,
    private readonly beforeEnd?: (success: boolean) => void,
  ) {}

  /** Whatever `execute` throws or fails with is a failure too. */
  start(execute: () => unknown): this {
    const fail = (error: unknown) =>
      this.#ending ? this.run.report(error) : this.end({ success: false, error });
    try {
      toObservable(execute()).subscribe({ error: fail });
    } catch (error) {
      fail(error);
    }
    return this;
  }

  /** Only the first counts. */
  end(ending: Ending): void {
    if (this.#ending) return;
    const onEnd = this.#onEnd;
    this.#ending = ending;
    this.run.enter(() => this.beforeEnd?.(ending.success));
    onEnd?.(ending);
  }

  then(resolve: () => void, reject: (error: unknown) => void): void {
    this.#onEnd = (ending) => (ending.success ? resolve() : reject(ending.error));
    if (this.#ending) this.#onEnd(this.#ending);
  }
}

/** Waits for a step that has a `registerCompleteCallback` of its own, as for an `AsyncCommand`. */
export function awaitCompleteCallback(this: object, execute: () => unknown, run: CommandRun): unknown {
  const command = this as Partial<Pick<Completing, 'registerCompleteCallback'>>;
  if (command instanceof Completing || typeof command.registerCompleteCallback !== 'function')
    return execute();
  const completion = new Completion(run);
  command.registerCompleteCallback((success) => completion.end(endingOf(command, success !== false)));
  return completion.start(execute);
}
