import { Subject, takeUntil, type Observable } from 'rxjs';
import { within } from '../operators/index.js';
import type { Inherited } from './inherited.js';

/** Work for the end of a run, such as a rollback. If it throws or its Observable fails, so does the run. */
export type CleanUp = () => Observable<unknown> | void;

/** The clean-ups of one run, oldest first. */
export class CleanUps {
  readonly #left: CleanUp[] = [];
  #interrupted: Subject<void> | undefined;

  get anyLeft(): boolean {
    return this.#left.length > 0;
  }

  add(cleanUp: CleanUp): void {
    this.#left.push(cleanUp);
  }

  runNext(inherited: Inherited, done: (thrown?: { error: unknown }) => void): void {
    let work: Observable<unknown> | void;
    try {
      work = this.#left.shift()?.();
    } catch (error) {
      return done({ error });
    }
    if (!work) return done();
    work
      .pipe(
        takeUntil((this.#interrupted ??= new Subject())),
        within((rest) => inherited.enter(rest)),
      )
      .subscribe({ complete: done, error: (error: unknown) => done({ error }) });
  }

  /** Stops waiting for the one that is under way. */
  interrupt(): void {
    this.#interrupted?.next();
  }
}
