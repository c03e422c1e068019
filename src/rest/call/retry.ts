import { retry, throwError, timer, type MonoTypeOperatorFunction } from 'rxjs';
import { NetworkError } from '../errors.js';
import type { Settings } from '../request/settings.js';
import { HttpError } from '../response/http-error.js';
import { retryAfter } from '../response/retry-after.js';
import { LONGEST_TIMER } from './time-limit.js';

const LONGEST_WAIT = 60_000;

/** Tries again as the policy allows, until `hasBegun` says that the caller has seen part of an answer. */
export function retrying<T>(
  method: string,
  policy: Settings['retry'],
  hasBegun: () => boolean,
): MonoTypeOperatorFunction<T> {
  return retry({
    count: policy.methods.includes(method) ? policy.count : 0,
    delay(error: unknown, number) {
      const wait = hasBegun() ? undefined : waitFor(error, number, policy);
      return wait === undefined ? throwError(() => error) : timer(Math.min(wait, LONGEST_TIMER));
    },
  });
}

function waitFor(error: unknown, number: number, { delay, statuses }: Settings['retry']): number | undefined {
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
