import { defer, finalize, Observable, of, tap } from 'rxjs';
import type { CommandRun } from '../../run/index.js';
import type { RunParts } from './run-parts.js';

const LONGEST_WAIT = 30_000;

/** The loads of a run's `lazy` macros. Each worker loads for itself, and the record says when the run went on. */
export class RecordedLoads {
  readonly #parts: RunParts;
  #loading = 0;

  constructor(parts: RunParts) {
    this.#parts = parts;
  }

  get anyLoading(): boolean {
    return this.#loading > 0;
  }

  load(run: CommandRun, load: () => Observable<unknown>): Observable<unknown> {
    const { journal, work } = this.#parts;
    const at = run.position.path;
    return new Observable((subscriber) => {
      const listen = () =>
        journal.listen('load', at, () => {
          subscriber.next(undefined);
          subscriber.complete();
        });
      // For one that is cancelled as it loads, and may have a record all the same.
      subscriber.add(listen);
      this.#loading++;
      // A failed load is this worker's trouble, and no outcome of the run.
      const attempt = defer(load).pipe(tap({ error: (error: unknown) => run.report(error) }));
      return work
        .keepTrying(attempt, Infinity, LONGEST_WAIT)
        .pipe(finalize(() => this.#loading--))
        .subscribe(() => {
          listen();
          subscriber.add(work.schedule('step', of({ kind: 'loaded', at })));
        });
    });
  }
}
