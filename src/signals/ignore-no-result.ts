import { catchError, EMPTY, throwError, type Observable } from 'rxjs';
import { misuse } from '../injector/index.js';
import { isNoResultReason, NoResultError, type NoResultReason } from './errors.js';

/**
 * An operator that completes on a `NoResultError` with one of these reasons, or else `'cancelled'` or `'dropped'`.
 *
 * @example
 * search.request(query).pipe(ignoreNoResult()).subscribe(show);
 */
export function ignoreNoResult(...reasons: NoResultReason[]): <T>(source: Observable<T>) => Observable<T> {
  for (const reason of reasons) {
    if (!isNoResultReason(reason))
      throw misuse('ignoreNoResult()', "'unmapped', 'denied', 'dropped' or 'cancelled'", reason);
  }
  const ignored = reasons.length > 0 ? reasons : ['cancelled', 'dropped'];
  return (source) =>
    source.pipe(
      catchError((error: unknown) =>
        error instanceof NoResultError && ignored.includes(error.reason) ? EMPTY : throwError(() => error),
      ),
    );
}
