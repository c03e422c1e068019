import { defer, map, type Observable } from 'rxjs';
import type { Call } from '../request/prepare.js';
import { httpError, isOk } from '../response/http-error.js';
import { withProvenance } from '../response/provenance.js';
import type { RestRequest, RestResponse, Transport } from '../transport.js';
import { nameOf } from '../url.js';
import { exchange } from './exchange.js';
import { retrying } from './retry.js';
import { timeLimit } from './time-limit.js';

/** One attempt: the transport, the interceptors and the timeout. Any status is a response here. */
export function attempt({ settings, transport }: Call, request: RestRequest): Observable<RestResponse> {
  const { interceptors, maxBodyBytes, parseJson } = settings;
  const chain = interceptors.reduceRight<Transport>(
    (next, intercept) => (passed) => defer(() => intercept(passed, next)),
    (passed) => exchange(transport, passed, maxBodyBytes),
  );
  const subject = nameOf(request);
  // Copied for each attempt, in case an interceptor writes to the headers.
  return defer(() => chain({ ...request, headers: { ...request.headers } })).pipe(
    timeLimit(request, settings),
    map((response) => withProvenance({ ...response }, { subject, response, maxBodyBytes, parseJson })),
  );
}

/** A request, with its status checked and its retries made. `onResponse` also hears the failed ones. */
export function send(
  call: Call,
  request: RestRequest,
  onResponse?: (response: RestResponse) => void,
): Observable<RestResponse> {
  let begun = false;
  return attempt(call, request).pipe(
    map((response) => {
      onResponse?.(response);
      if (!isOk(response)) throw httpError(response);
      begun = request.stream;
      return response;
    }),
    retrying(request.method, call.settings.retry, () => begun),
  );
}
