import { defer, filter, map, retry, tap, throwError, type Observable } from 'rxjs';
import type { PacedOptions } from '../options.js';
import type { Call } from '../request/prepare.js';
import { withProvenance } from '../response/provenance.js';
import { checkStatus, type Answer } from './answer.js';
import { connect } from './connect.js';
import { beforeRetry } from './retry.js';

/** The body of a call, chunk by chunk. It is retried only until it has begun. */
export function stream(call: Call, { ready }: PacedOptions): Observable<Uint8Array> {
  let begun = false;
  return defer(() => connect(call, call.requestTo(call.url), ready)).pipe(
    map(checkStatus),
    tap(() => (begun = true)),
    retry({
      delay: (error: unknown, number) => (begun ? throwError(() => error) : beforeRetry(call, error, number)),
    }),
    chunks,
  );
}

/** The bytes of each part of a streamed response that has any. */
export function chunks(parts: Observable<Answer>): Observable<Uint8Array> {
  return parts.pipe(
    filter((part) => part.response.body.length > 0),
    // A new view, because the transport may hand the same array to another call.
    map((part) => withProvenance(part.response.body.subarray(), part)),
  );
}
