import { from, isObservable, mergeMap, of, type Observable } from 'rxjs';

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

/** The Observable behind an Observable or an async iterable. Arrays and strings are plain values. */
export function asStream(value: unknown): Observable<unknown> | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  if (isObservable(value)) return value;
  return Symbol.asyncIterator in value ? from(value as AsyncIterable<unknown>) : undefined;
}

/** Whatever a user's method returned, as an Observable. A promise of an Observable is subscribed to. */
export function toObservable(value: unknown): Observable<unknown> {
  return asStream(value) ?? (isThenable(value) ? from(value).pipe(mergeMap(toObservable)) : of(value));
}
