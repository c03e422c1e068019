import { map, type OperatorFunction } from 'rxjs';
import { readText } from '../response/decode.js';
import { provenanceOf } from '../response/provenance.js';
import type { RestResponse } from '../transport.js';

/**
 * Decodes each response's body as text, by its byte-order mark, its declared charset or as UTF-8.
 * Bytes that fit none are a `DecodeError`.
 *
 * @example
 * client.get('/notes.txt').pipe(text());
 */
export function text(): OperatorFunction<RestResponse, string> {
  return map((response) => readText(response.body, provenanceOf(response)));
}
