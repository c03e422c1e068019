import { NetworkError, notSent, RequestTimeoutError, RestError } from '../errors.js';
import type { EventsOptions } from '../options.js';
import type { EventCursor } from '../processors/sse.js';
import type { Call } from '../request/prepare.js';
import { HttpError } from '../response/http-error.js';
import { nameOf } from '../url.js';

const RECONNECT_DELAY = 3000;

/** The ms to wait after a connection has failed or ended, or `false` to make no other. */
type Policy = (attempt: number, failure?: { error: unknown }) => number | false;

/** When a call to `events` connects again. */
export function reconnectPolicy(
  call: Call,
  cursor: EventCursor,
  reconnect: EventsOptions['reconnect'],
): Policy {
  if (reconnect && typeof reconnect !== 'function')
    throw notSent(call, 'reconnect must be false or a function');

  return (attempt, failure) => {
    if (reconnect === false || call.upload) return false;
    const error = failure?.error;
    const mayPass =
      error instanceof NetworkError ||
      error instanceof RequestTimeoutError ||
      (reconnect && error instanceof HttpError);
    if (failure && !mayPass) return false;

    if (!reconnect) {
      // To repeat a POST is to do its work again, unless the server has shown that it expects that.
      const resumes = call.method === 'GET' || Boolean(cursor.id) || cursor.retry !== undefined;
      return resumes && (cursor.retry ?? RECONNECT_DELAY);
    }
    const ms = reconnect(mayPass ? { attempt, error } : { attempt });
    if (ms === false || (typeof ms === 'number' && ms >= 0)) return ms;
    throw new RestError(
      `${nameOf(call)}: reconnect must return ms from 0 or false, not ${String(ms)}.`,
      failure && { cause: error },
    );
  };
}
