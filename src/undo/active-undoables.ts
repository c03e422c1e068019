import { filter, take, type Observable } from 'rxjs';
import { AsyncVariable, Changes } from '../operators/index.js';
import type { CommandRun } from '../run/index.js';

/** The `undoable` runs that have started and not ended, which `CommandHistory.undo` waits for. */
export class ActiveUndoables {
  /** When each started, oldest first. */
  readonly #startTimes = new Set<number>();
  /** The start times of those whose code is running. */
  readonly #enclosing = new AsyncVariable<readonly number[]>();
  readonly #changes = new Changes();
  #clock = 0;
  #count = 0;

  /** A number that is greater each time. */
  now(): number {
    return ++this.#clock;
  }

  /** Returns its start time. */
  add(run: CommandRun): number {
    const time = this.now();
    const times = [...(this.#enclosing.value ?? []).filter((each) => this.#startTimes.has(each)), time];
    this.#startTimes.add(time);
    this.#count++;
    run.surround((work) => this.#enclosing.run(times, work));
    run.cleanUpWith(() => {
      if (--this.#count === 0) this.#enclosing.release();
      this.#forget([time]);
    });
    return time;
  }

  /** A run that calls the history may be waiting for it, so nobody waits for that run any more. */
  excuseCaller(): void {
    this.#forget(this.#enclosing.value ?? []);
  }

  /** Emits once those that started before this time have ended. */
  endedBefore(time: number): Observable<unknown> {
    const haveEnded = () => {
      const [oldest = Infinity] = this.#startTimes;
      return oldest > time;
    };
    return this.#changes.watch(haveEnded).pipe(filter(Boolean), take(1));
  }

  #forget(times: readonly number[]): void {
    for (const time of times) this.#startTimes.delete(time);
    this.#changes.notify();
  }
}
