import type { Observer } from 'rxjs';
import type { RestRequest } from '../transport.js';

/**
 * A request's `progress`, made to fail its own caller if it throws. Thrown inside a transport, the error
 * would pass for a network error and be retried.
 */
export function guardProgress({ progress }: RestRequest, caller: Observer<never>): RestRequest['progress'] {
  if (!progress) return undefined;
  return (report) => {
    try {
      progress(report);
    } catch (error) {
      caller.error(error);
    }
  };
}
