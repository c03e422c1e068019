import { AROUND_EXECUTE, type RunState } from '../../run/index.js';
import { nameOf } from '../../injector/index.js';
import { toObservable } from '../../operators/index.js';
import { Completing } from './completing.js';
import { CommandFailedError } from './command-failed-error.js';

type Ending = { success: true } | { success: false; error: unknown };

/**
 * A command that says when it is done, as in Macrobot. Like a promise it cannot be cancelled, so a
 * transaction waits for it. New code can return a promise or an Observable instead.
 *
 * @example
 * class Wait extends AsyncCommand {
 *   execute() { setTimeout(() => this.dispatchComplete(true), 100); }
 * }
 */
export abstract class AsyncCommand extends Completing {
  #run: RunState | undefined;
  #ending: Ending | undefined;
  #onEnd: ((ending: Ending) => void) | undefined;

  /** Starts the work. */
  abstract execute(...args: never[]): unknown;

  /** Ends the command: with success, or with a `CommandFailedError`. Only the first call counts. */
  protected dispatchComplete(success: boolean): void {
    this.#end(success ? { success: true } : { success: false, error: new CommandFailedError(nameOf(this)) });
  }

  /**
   * Gives a thenable that calls back synchronously, so that the next step starts inside `dispatchComplete`.
   * @internal
   */
  [AROUND_EXECUTE](call: () => unknown, run: RunState): unknown {
    if (this.#run) {
      throw new Error(
        `${nameOf(this)} is already running, and dispatchComplete() cannot tell runs apart. Do not map it as a singleton.`,
      );
    }
    this.#run = run;
    this.#ending = this.#onEnd = undefined;
    const fail = (error: unknown) =>
      this.#ending ? run.report(error) : this.#end({ success: false, error });
    try {
      toObservable(call()).subscribe({ error: fail });
    } catch (error) {
      fail(error);
    }
    return {
      then: (resolve: () => void, reject: (error: unknown) => void) => {
        this.#onEnd = (ending) => (ending.success ? resolve() : reject(ending.error));
        if (this.#ending) this.#onEnd(this.#ending);
      },
    };
  }

  #end(ending: Ending): void {
    if (this.#ending) return;
    const run = this.#run;
    const onEnd = this.#onEnd;
    this.#ending = ending;
    this.#run = undefined;
    this.callCompleteCallbacks(ending.success, (error) => {
      if (!run) throw error;
      run.report(error);
    });
    onEnd?.(ending);
  }
}
