import { map, type Observable } from 'rxjs';
import type { CallOptions } from '../options.js';
import { validateAs } from '../processors/validate.js';
import type { Call } from '../request/prepare.js';
import { readJson } from '../response/decode.js';
import { withProvenance } from '../response/provenance.js';
import type { RestResponse } from '../transport.js';
import { nameOf } from '../url.js';
import { send, type Answer } from './send.js';

/** How a caller wants a result. */
export type ResultOptions = CallOptions & { response?: boolean };

/** Asks for `url`, and takes the answer through decoding, the processors and the schema. */
export function result(
  call: Call,
  url: string,
  { schema, response: wantsResponse }: ResultOptions,
  onAnswer?: (answer: Answer) => void,
): Observable<unknown> {
  let latest: RestResponse | undefined;
  let undecoded: RestResponse | undefined;
  let values: Observable<unknown> = send(call, url, (answer) => {
    latest = answer.response;
    onAnswer?.(answer);
  }).pipe(
    map((answer) =>
      call.json
        ? readJson(answer.response.body, answer)
        : (undecoded = withProvenance({ ...answer.response }, answer)),
    ),
  );

  for (const processor of call.settings.processors) values = processor(values);
  if (schema) values = validateAs(schema, `${nameOf({ method: call.method, url })}: the result`)(values);
  if (!wantsResponse) return values;
  // A processor that recovers from a network error gives a value that had no response.
  const head = () => latest ?? { status: 0, headers: new Headers(), url };
  return values.pipe(map((body) => (undecoded && body === undecoded ? body : { ...head(), body })));
}
