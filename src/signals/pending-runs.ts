import { map, type Observable } from 'rxjs';
import { Changes, LinkedList, type Link } from '../operators/index.js';
import { stopAll, type Stoppable } from './stop-all.js';

/** A run of a signal that is active or queued. */
export interface PendingRun {
  /** Tells the runs of one dispatch from those of the next. */
  readonly dispatchNumber: number;
  readonly run: Stoppable & { readonly payload: unknown };
}

/** The runs behind a signal's `busy$`, `pending$` and `cancel`. */
export class PendingRuns {
  readonly #runs = new LinkedList<PendingRun>();
  readonly #changes = new Changes();
  readonly busy$ = this.#changes.watch(() => this.#runs.size > 0);
  readonly payloads$: Observable<unknown[]> = this.#changes
    .watch(() => this.#dispatches(), areSameDispatches)
    .pipe(map((dispatches) => dispatches.map(({ run }) => run.payload)));

  /** Nobody is told until `announce`, so that the caller can keep the link first. */
  add(run: PendingRun): Link<PendingRun> {
    return this.#runs.push(run);
  }

  announce(): void {
    this.#changes.notify();
  }

  remove(link: Link<PendingRun>): void {
    this.#runs.remove(link);
    this.#changes.notify();
  }

  cancel(where: (payload: unknown) => unknown): void {
    const runs = this.#runs.toArray().map(({ run }) => run);
    stopAll(
      runs.filter(({ payload }) => where(payload)),
      'cancelled',
    );
  }

  complete(): void {
    this.#changes.complete();
  }

  /** One run for each dispatch, oldest first. */
  #dispatches(): PendingRun[] {
    return this.#runs
      .toArray()
      .sort((a, b) => a.dispatchNumber - b.dispatchNumber)
      .filter((run, index, all) => run.dispatchNumber !== all[index - 1]?.dispatchNumber);
  }
}

function areSameDispatches(a: PendingRun[], b: PendingRun[]): boolean {
  return a.length === b.length && a.every((run, index) => run.dispatchNumber === b[index]?.dispatchNumber);
}
