import { Observable } from 'rxjs';

/** Fails with the signal's reason when it aborts, as `fetch` does, and so stops any retry too. */
export function abortable<T>(source: Observable<T>, signal: AbortSignal | null | undefined): Observable<T> {
  if (!signal) return source;
  return new Observable((subscriber) => {
    signal.throwIfAborted();
    const abort = () => subscriber.error(signal.reason);
    signal.addEventListener('abort', abort);
    source.subscribe(subscriber);
    return () => signal.removeEventListener('abort', abort);
  });
}
