import { takeWhile, type Observable } from 'rxjs';
import { DecodeError, NetworkError, RequestTimeoutError } from '../errors.js';
import { readEvents, type EventCursor, type ServerSentEvent } from '../processors/sse.js';
import type { Call } from '../request/prepare.js';
import { answerOf } from '../response/decode.js';
import { httpError } from '../response/http-error.js';
import { mediaTypeOf } from '../response/media-type.js';
import { inTurn } from '../steps.js';
import type { RestRequest } from '../transport.js';
import { attempt, type Answer } from './send.js';
import { chunks } from './stream.js';
import { pause } from './timers.js';

const RECONNECT_DELAY = 3000;

/** Server-sent events, over as many connections as it takes. */
export function events(call: Call): Observable<ServerSentEvent> {
  return inTurn(function* () {
    const cursor: EventCursor = {};
    let open = true;
    while (open) {
      try {
        yield attempt(call, resuming(call.requestTo(call.url), cursor.id)).pipe(
          takeWhile((answer) => (open = goesOn(answer))),
          chunks,
          readEvents({}, cursor),
        );
      } catch (error) {
        if (!(error instanceof NetworkError || error instanceof RequestTimeoutError)) throw error;
      }
      if (open) yield pause(cursor.retry ?? RECONNECT_DELAY);
    }
  });
}

function resuming(request: RestRequest, id: string | undefined): RestRequest {
  if (id === '') delete request.headers['last-event-id'];
  // The standard sends the id as UTF-8, and a header takes one byte to a character.
  if (id) {
    const bytes = Array.from(new TextEncoder().encode(id), (byte) => String.fromCharCode(byte));
    request.headers['last-event-id'] = bytes.join('');
  }
  return request;
}

function goesOn(answer: Answer): boolean {
  const { response } = answer;
  if (response.status === 204) return false;
  if (response.status !== 200) throw httpError(response, answer);
  if (mediaTypeOf(response.headers) === 'text/event-stream') return true;
  throw new DecodeError(`${answerOf(answer)}, but events need text/event-stream.`);
}
