import { map, type Observable } from 'rxjs';
import { RequestTimeoutError } from '../errors.js';
import type { Call } from '../request/prepare.js';
import { nameOf } from '../url.js';
import { pause } from './pause.js';

/** The options that limit time. */
export type TimeLimit = 'timeout' | 'idleTimeout';

/**
 * Fails once a limit has passed, for `takeUntil`. RxJS's `timeout` would stop at the first response, where
 * an interceptor may give several.
 */
export function expiry(limit: TimeLimit, { method, settings }: Call, url: string): Observable<never> {
  const ms = settings[limit];
  return pause(ms).pipe(
    map(() => {
      throw new RequestTimeoutError(`${nameOf({ method, url })} passed its ${limit} of ${ms} ms.`);
    }),
  );
}
