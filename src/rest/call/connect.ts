import { BehaviorSubject, NEVER, Observable, switchMap, takeUntil } from 'rxjs';
import { isThenable } from '../../operators/index.js';
import type { Ready } from '../../task/index.js';
import type { Call } from '../request/prepare.js';
import type { RestRequest } from '../transport.js';
import { answerFrom, type Answer } from './answer.js';
import { exchange } from './exchange.js';
import { intercept } from './intercept.js';
import { expiry, type TimeLimit } from './time-limit.js';

/**
 * One attempt at a stream, whatever its status. `timeout` runs until the headers, and then `idleTimeout`
 * between chunks, except while the consumer is not `ready`.
 */
export function connect(call: Call, request: RestRequest, ready: Ready | undefined): Observable<Answer> {
  const { transport, settings, url } = call;
  const send = intercept(exchange(transport, settings.maxBodyBytes), settings.interceptors);

  return new Observable((subscriber) => {
    const running = new BehaviorSubject<TimeLimit | undefined>('timeout');
    const fail = (error: unknown) => subscriber.error(error);

    // It never throws, since a transport's error would pass for a network error.
    const paced: Ready = () => {
      // The body of a refusal is read whole, and the consumer has had nothing yet.
      if (running.value === 'timeout' || subscriber.closed) return undefined;
      try {
        const wait = ready?.();
        if (!isThenable(wait)) return undefined;
        running.next(undefined);
        return Promise.resolve(wait).then(() => running.next('idleTimeout'), fail);
      } catch (error) {
        return fail(error);
      }
    };

    return send(ready ? { ...request, ready: paced } : request)
      .pipe(takeUntil(running.pipe(switchMap((limit) => (limit ? expiry(limit, call, url) : NEVER)))))
      .subscribe({
        next(response) {
          subscriber.next(answerFrom(call, url, response));
          // Only now, so that a slow subscriber is not taken for a silent server.
          if (running.value) running.next('idleTimeout');
        },
        error: fail,
        complete: () => subscriber.complete(),
      });
  });
}
