import { from, type Observable } from 'rxjs';
import { isThenable } from '../operators/index.js';

/** What a user's function gave, awaited. A plain value costs no turn of the event loop. */
export function resolved<T>(value: T | PromiseLike<T>): Observable<T> {
  // `of` would take a value that has a `schedule` method for a scheduler.
  return isThenable(value) ? from(value) : from([value]);
}
