import { throwError, type Observable } from 'rxjs';
import { NetworkError } from '../errors.js';
import type { Call } from '../request/prepare.js';
import type { Settings } from '../request/settings.js';
import { HttpError } from '../response/http-error.js';
import { retryAfter } from '../response/retry-after.js';
import { pause } from './pause.js';

const LONGEST_WAIT = 60_000;

/** The `delay` of RxJS's `retry`: it emits when retry `number` (from 1) is due, or lets the error stand. */
export function beforeRetry(
  { settings, method, upload }: Call,
  error: unknown,
  number: number,
): Observable<unknown> {
  const ms = upload ? undefined : waitBeforeRetry(settings.retry, method, number, error);
  return ms === undefined ? throwError(() => error) : pause(ms);
}

function waitBeforeRetry(
  { count, delay, methods, statuses }: Settings['retry'],
  method: string,
  number: number,
  error: unknown,
): number | undefined {
  if (number > count || !methods.includes(method)) return undefined;
  if (error instanceof HttpError) {
    if (!statuses.includes(error.status)) return undefined;
    const asked = retryAfter(error.headers);
    if (asked !== undefined) return asked > LONGEST_WAIT ? undefined : asked;
  } else if (!(error instanceof NetworkError)) {
    return undefined;
  }
  if (typeof delay === 'function') return delay(number, error);
  const doubled = Math.min(delay * 2 ** Math.min(number - 1, 32), Math.max(delay, LONGEST_WAIT));
  return doubled * (1 - Math.random() / 2);
}
