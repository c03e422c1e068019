import { asyncScheduler, Observable, type MonoTypeOperatorFunction, type Subscription } from 'rxjs';
import { RequestTimeoutError } from '../errors.js';
import type { Settings } from '../request/settings.js';
import type { RestRequest } from '../transport.js';
import { nameOf } from '../url.js';

/** Timers overflow beyond this many ms, and fire at once. */
export const LONGEST_TIMER = 2_147_483_647;

/** Limits a whole attempt or, for a stream, the wait for its headers and then each gap. */
export function timeLimit<T>(request: RestRequest, settings: Settings): MonoTypeOperatorFunction<T> {
  return (source) =>
    new Observable((subscriber) => {
      let timer: Subscription | undefined;
      const start = (option: 'timeout' | 'idleTimeout') => {
        const ms = settings[option];
        if (ms > LONGEST_TIMER || subscriber.closed) return;
        timer?.unsubscribe();
        timer = asyncScheduler.schedule(() => {
          const what = option === 'timeout' ? 'took' : 'was silent for';
          subscriber.error(
            new RequestTimeoutError(`${nameOf(request)} ${what} over ${ms} ms, its ${option}.`),
          );
        }, ms);
      };

      subscriber.add(() => timer?.unsubscribe());
      start('timeout');
      return source.subscribe({
        next(value) {
          if (request.stream) timer?.unsubscribe();
          subscriber.next(value);
          // Only now, so that a slow subscriber is not taken for a silent server.
          if (request.stream) start('idleTimeout');
        },
        error: (error) => subscriber.error(error),
        complete: () => subscriber.complete(),
      });
    });
}
