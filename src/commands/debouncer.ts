import { Subscription, timer } from 'rxjs';
import type { AcceptedRun } from './accepted-run.js';

/** The runs of one mapping that wait out its `debounce`: the newest for each key. */
export class Debouncer {
  readonly #byKey = new Map<unknown, { readonly accepted: AcceptedRun; readonly end: () => void }>();

  /** Calls `onward` after `ms`, unless the run has stopped or a newer one with its key has dropped it. */
  add(accepted: AcceptedRun, key: unknown, ms: number, onward: () => void): void {
    const { run } = accepted;
    const older = this.#byKey.get(key);
    const waiting = new Subscription(() => {
      if (this.#byKey.get(key)?.accepted === accepted) this.#byKey.delete(key);
    });
    const end = () => {
      waiting.unsubscribe();
      if (!run.stopReason) run.enter(onward);
    };
    this.#byKey.set(key, { accepted, end });
    run.setSubscription(waiting);
    waiting.add(timer(ms).subscribe(end));
    // Pending first, so that `busy$` does not flicker.
    accepted.markQueued('debounce');
    older?.accepted.run.stop('dropped');
  }

  /** Sends them all on now, oldest first. */
  flush(): void {
    const all = [...this.#byKey.values()].sort((a, b) => a.accepted.arrival - b.accepted.arrival);
    for (const { end } of all) end();
  }
}
