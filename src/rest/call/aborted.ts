import { Observable } from 'rxjs';

/** Fails with the signal's reason once it has aborted, as `fetch` does. */
export function aborted(signal: AbortSignal): Observable<never> {
  return new Observable((subscriber) => {
    signal.throwIfAborted();
    const abort = () => subscriber.error(signal.reason);
    signal.addEventListener('abort', abort);
    return () => signal.removeEventListener('abort', abort);
  });
}
