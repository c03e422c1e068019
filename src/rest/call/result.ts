import { map, type Observable } from 'rxjs';
import type { CallOptions } from '../options.js';
import { json } from '../processors/json.js';
import { validateAs } from '../processors/validate.js';
import { hintsOf } from '../request/hints.js';
import type { Call } from '../request/prepare.js';
import type { RestResponse } from '../transport.js';
import { nameOf } from '../url.js';
import { send } from './send.js';

/** How a caller wants a result. */
export type ResultOptions = CallOptions & { response?: boolean };

/** Asks for `url`, and takes the answer through decoding, the processors and the schema. */
export function result(
  call: Call,
  url: string,
  { schema, response: wantsResponse }: ResultOptions,
  onResponse?: (response: RestResponse) => void,
): Observable<unknown> {
  const request = call.requestTo(url);
  let latest: RestResponse | undefined;
  const responses = send(call, request, (response) => {
    latest = response;
    onResponse?.(response);
  });

  let values: Observable<unknown> = hintsOf(request).text ? responses.pipe(json()) : responses;
  for (const processor of call.settings.processors) values = processor(values);
  if (schema) values = values.pipe(validateAs(schema, `${nameOf(request)}: the result`));
  if (!wantsResponse) return values;
  // A processor that recovers from a network error gives a value that had no response.
  const head = () => latest ?? { status: 0, headers: new Headers(), url };
  return values.pipe(map((body) => (latest && body === latest ? latest : { ...head(), body })));
}
