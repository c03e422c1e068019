import { filter, map, type Observable, type OperatorFunction, pipe } from 'rxjs';
import type { Call } from '../request/prepare.js';
import { provenanceOf, withProvenance } from '../response/provenance.js';
import type { RestResponse } from '../transport.js';
import { send } from './send.js';

/** The body of a call, chunk by chunk. */
export function stream(call: Call): Observable<Uint8Array> {
  return send(call, call.requestTo(call.url)).pipe(chunks());
}

/** The bytes of each part of a streamed response that has any. */
export function chunks(): OperatorFunction<RestResponse, Uint8Array> {
  return pipe(
    filter((part) => part.body.length > 0),
    // A new view, because the transport may hand the same array to another call.
    map((part) => withProvenance(part.body.subarray(), provenanceOf(part))),
  );
}
