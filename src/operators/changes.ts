import { BehaviorSubject, defaultIfEmpty, distinctUntilChanged, map, type Observable } from 'rxjs';

/**
 * Turns state that lives elsewhere into Observables. Each subscriber reads the state when it is told,
 * so one that changes it again from its handler cannot leave a later subscriber with a stale value.
 */
export class Changes {
  readonly #changed = new BehaviorSubject<void>(undefined);

  /** Starts with the current value, also after `complete`, and emits each different one. */
  watch<T>(read: () => T, isSame?: (a: T, b: T) => boolean): Observable<T> {
    return this.#changed.pipe(defaultIfEmpty(undefined), map(read), distinctUntilChanged(isSame));
  }

  notify(): void {
    if (this.#changed.observed) this.#changed.next();
  }

  complete(): void {
    this.#changed.complete();
  }
}
