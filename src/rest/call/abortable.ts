import { fromEvent, map, takeUntil, throwError, type Observable } from 'rxjs';

/** Fails with the signal's reason when it aborts, as `fetch` does, and so stops any retry too. */
export function abortable<T>(source: Observable<T>, signal: AbortSignal | null | undefined): Observable<T> {
  if (!signal) return source;
  if (signal.aborted) return throwError((): unknown => signal.reason);
  return source.pipe(takeUntil(fromEvent(signal, 'abort').pipe(map(() => signal.throwIfAborted()))));
}
