import { defer, identity, map, retry, takeUntil, type Observable } from 'rxjs';
import type { CallOptions } from '../options.js';
import { validateAs } from '../processors/validate.js';
import type { Call } from '../request/prepare.js';
import { readJson } from '../response/decode.js';
import { withProvenance } from '../response/provenance.js';
import type { RestResponse } from '../transport.js';
import { nameOf } from '../url.js';
import { answerFrom, checkStatus, type Answer } from './answer.js';
import { exchange } from './exchange.js';
import { intercept } from './intercept.js';
import { beforeRetry } from './retry.js';
import { expiry } from './time-limit.js';

/** How a caller wants a result. */
export type ResultOptions = CallOptions & { response?: boolean };

/** The latest answer, whatever its status. Processors see only values, and this outlasts them. */
export type Latest = { answer?: Answer; undecoded?: RestResponse };

/**
 * Asks for `url`. The response passes through the transport, interceptors, timeout, status check, retry,
 * decoding, processors and schema, in that order.
 */
export function result(
  call: Call,
  url: string,
  options: ResultOptions,
  latest: Latest = {},
): Observable<unknown> {
  const { method, transport, settings } = call;
  const { interceptors, processors, maxBodyBytes } = settings;
  const { schema } = options;

  return defer(() => intercept(exchange(transport, maxBodyBytes), interceptors)(call.requestTo(url))).pipe(
    takeUntil(expiry('timeout', call, url)),
    map((response) => checkStatus((latest.answer = answerFrom(call, url, response)))),
    retry({ delay: (error, number) => beforeRetry(call, error, number) }),
    map((answer) => (call.json ? readJson(answer.response.body, answer) : undecoded(answer, latest))),
    (values) => processors.reduce((source, processor) => processor(source), values),
    schema ? validateAs(schema, `${nameOf({ method, url })}: the result`) : identity,
    options.response ? map((body) => asResponse(body, url, latest)) : identity,
  );
}

function undecoded(answer: Answer, latest: Latest): RestResponse {
  return (latest.undecoded = withProvenance({ ...answer.response }, answer));
}

function asResponse(body: unknown, url: string, { answer, undecoded }: Latest): RestResponse<unknown> {
  if (undecoded && body === undecoded) return undecoded;
  // A processor that recovers from a network error gives a value that had no response.
  return { ...(answer?.response ?? { status: 0, headers: new Headers(), url }), body };
}
