import {
  AsyncSubject,
  catchError,
  defaultIfEmpty,
  defer,
  isObservable,
  map,
  mergeMap,
  of,
  type Observable,
} from 'rxjs';
import { resolved } from '../resolved.js';

/** How a refresh ended. */
export type Outcome = { succeeded: boolean; error?: unknown };

/** One run of `refresh`, which gives its outcome to any subscriber, early or late. */
export type Refresh = Observable<Outcome>;

/** Runs the user's `refresh` for `bearer`, and remembers the latest run. */
export class Refresher {
  /** The run that is under way, or else the last one. */
  latest: Refresh | undefined;
  running = false;
  /** True while `refresh` is being called, so that the requests it makes can be told from the rest. */
  starting = false;
  readonly #refresh: () => unknown;

  constructor(refresh: () => unknown) {
    this.#refresh = refresh;
  }

  /** Starts a run, which is never cancelled: the server may have used up the old token already. */
  start(): Refresh {
    const run = (this.latest = new AsyncSubject<Outcome>());
    this.running = this.starting = true;
    defer(() => resolved(this.#refresh()))
      .pipe(
        // An async function that returns a cold request means it to be sent.
        mergeMap((value) => (isObservable(value) ? value.pipe(defaultIfEmpty(null)) : [value])),
        map(() => ({ succeeded: true })),
        catchError((error: unknown) => of({ succeeded: false, error })),
      )
      .subscribe((outcome) => {
        if (this.latest === run) this.running = false;
        run.next(outcome);
        run.complete();
      });
    this.starting = false;
    return run;
  }
}
