import { Observable, type Subscription } from 'rxjs';
import { RequestTimeoutError } from '../errors.js';
import type { Settings } from '../request/settings.js';
import type { RestRequest } from '../transport.js';
import { nameOf } from '../url.js';
import { after } from './timers.js';

/** Limits a whole attempt or, for a stream, the wait for its headers and then each gap. */
export function timeLimited<T>(
  source: Observable<T>,
  request: RestRequest,
  settings: Settings,
): Observable<T> {
  return new Observable((subscriber) => {
    let timer: Subscription | undefined;
    const start = (option: 'timeout' | 'idleTimeout') => {
      const ms = settings[option];
      timer?.unsubscribe();
      timer = after(ms, () =>
        subscriber.error(new RequestTimeoutError(`${nameOf(request)} passed its ${option} of ${ms} ms.`)),
      );
      subscriber.add(timer);
    };

    start('timeout');
    if (!request.stream) return source.subscribe(subscriber);
    return source.subscribe({
      next(value) {
        subscriber.next(value);
        // Only now, so that a slow subscriber is not taken for a silent server.
        start('idleTimeout');
      },
      error: (error) => subscriber.error(error),
      complete: () => subscriber.complete(),
    });
  });
}
