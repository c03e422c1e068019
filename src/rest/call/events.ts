import { catchError, defer, EMPTY, repeat, takeWhile, throwError, timer, type Observable } from 'rxjs';
import { DecodeError, NetworkError, RequestTimeoutError } from '../errors.js';
import { readEvents, type EventCursor, type ServerSentEvent } from '../processors/sse.js';
import type { Call } from '../request/prepare.js';
import { answerOf } from '../response/decode.js';
import { httpError } from '../response/http-error.js';
import { mediaTypeOf } from '../response/media-type.js';
import { provenanceOf } from '../response/provenance.js';
import type { RestRequest, RestResponse } from '../transport.js';
import { attempt } from './send.js';
import { chunks } from './stream.js';
import { LONGEST_TIMER } from './time-limit.js';

const RECONNECT_DELAY = 3000;

/** Server-sent events, over as many connections as it takes. */
export function events(call: Call): Observable<ServerSentEvent> {
  const request = call.requestTo(call.url);
  const cursor: EventCursor = {};
  let ended = false;

  return defer(() => attempt(call, resuming(request, cursor.id))).pipe(
    takeWhile((response) => {
      ended = response.status === 204;
      if (!ended) checkEventStream(response);
      return !ended;
    }),
    chunks(),
    readEvents(() => cursor),
    catchError((error: unknown) =>
      error instanceof NetworkError || error instanceof RequestTimeoutError ? EMPTY : throwError(() => error),
    ),
    repeat({
      delay: () => (ended ? EMPTY : timer(Math.min(cursor.retry ?? RECONNECT_DELAY, LONGEST_TIMER))),
    }),
  );
}

function resuming(request: RestRequest, id: string | undefined): RestRequest {
  if (id === undefined) return request;
  const headers = { ...request.headers };
  // The standard sends the id as UTF-8, and a header takes one byte to a character.
  const bytes = Array.from(new TextEncoder().encode(id), (byte) => String.fromCharCode(byte));
  if (id) headers['last-event-id'] = bytes.join('');
  else delete headers['last-event-id'];
  return { ...request, headers };
}

function checkEventStream(response: RestResponse): void {
  if (response.status !== 200) throw httpError(response);
  if (mediaTypeOf(response.headers) !== 'text/event-stream') {
    throw new DecodeError(`${answerOf(provenanceOf(response))}, but events need text/event-stream.`);
  }
}
