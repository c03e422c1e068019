import { filter, map, type Observable } from 'rxjs';
import type { Call } from '../request/prepare.js';
import { withProvenance } from '../response/provenance.js';
import { send, type Answer } from './send.js';

/** The body of a call, chunk by chunk. */
export function stream(call: Call): Observable<Uint8Array> {
  return chunks(send(call, call.url));
}

/** The bytes of each part of a streamed response that has any. */
export function chunks(parts: Observable<Answer>): Observable<Uint8Array> {
  return parts.pipe(
    filter((part) => part.response.body.length > 0),
    // A new view, because the transport may hand the same array to another call.
    map((part) => withProvenance(part.response.body.subarray(), part)),
  );
}
