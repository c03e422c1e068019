import { nameOf } from '../../injector/index.js';
import { AROUND_EXECUTE, type CommandRun } from '../../run/index.js';
import { Completing, Completion, endingOf } from './complete-callbacks.js';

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
  #completion: Completion | undefined;

  /** Starts the work. */
  abstract execute(...args: never[]): unknown;

  /** Ends the command: with success, or with a `CommandFailedError`. Only the first call counts. */
  protected dispatchComplete(success: boolean): void {
    if (this.#completion) return this.#completion.end(endingOf(this, success));
    // Called by hand, with no run to report to.
    this.callCompleteCallbacks(success, (error) => {
      throw error;
    });
  }

  /**
   * Gives a thenable that calls back synchronously, so that the next step starts inside `dispatchComplete`.
   * @internal
   */
  [AROUND_EXECUTE](call: () => unknown, run: CommandRun): unknown {
    if (this.#completion) {
      throw new Error(
        `${nameOf(this)} is already running, and dispatchComplete() cannot tell runs apart. Do not map it as a singleton.`,
      );
    }
    this.#completion = new Completion(run, (success) => {
      this.#completion = undefined;
      this.callCompleteCallbacks(success, (error) => run.report(error));
    });
    return this.#completion.start(call);
  }
}
