import { misuse } from '../../injector/index.js';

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
