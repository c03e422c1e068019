import { map, type OperatorFunction } from 'rxjs';
import { readJson } from '../response/decode.js';
import { provenanceOf } from '../response/provenance.js';
import type { RestResponse } from '../transport.js';

/**
 * Decodes each response's body as JSON. An empty body is `null`, and a malformed one a `DecodeError`.
 * `T` is taken on trust: add `validate` to check it.
 *
 * @example
 * client.get('/report').pipe(json(), validate(Report));
 */
export function json<T = unknown>(): OperatorFunction<RestResponse, T> {
  return map((response) => readJson(response.body, provenanceOf(response)) as T);
}
