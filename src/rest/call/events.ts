import { defer, EMPTY, repeat, retry, takeWhile, tap, throwError, type Observable } from 'rxjs';
import { DecodeError } from '../errors.js';
import type { EventsOptions } from '../options.js';
import { readEvents, type EventCursor, type ServerSentEvent } from '../processors/sse.js';
import { isSendable } from '../request/headers.js';
import type { Call } from '../request/prepare.js';
import { answerOf } from '../response/decode.js';
import { httpError } from '../response/http-error.js';
import { mediaTypeOf } from '../response/media-type.js';
import type { RestRequest } from '../transport.js';
import type { Answer } from './answer.js';
import { connect } from './connect.js';
import { pause } from './pause.js';
import { reconnectPolicy } from './reconnect.js';
import { chunks } from './stream.js';

/** Server-sent events, over as many connections as it takes. */
export function events(call: Call, { ready, reconnect }: EventsOptions): Observable<ServerSentEvent> {
  const cursor: EventCursor = {};
  const policy = reconnectPolicy(call, cursor, reconnect);
  let open = true;
  let attempt = 0;

  function reconnection(otherwise: Observable<never>, failure?: { error: unknown }): Observable<unknown> {
    const ms = open && policy(++attempt, failure);
    return ms === false ? otherwise : pause(ms);
  }

  // `retry` comes first, so that it does not see what `reconnect` throws when a body has just ended.
  return defer(() => connect(call, resuming(call.requestTo(call.url), cursor.id), ready)).pipe(
    takeWhile((answer) => (open = goesOn(answer))),
    chunks,
    readEvents({}, cursor),
    tap(() => (attempt = 0)),
    retry({
      delay: (error: unknown) =>
        reconnection(
          throwError(() => error),
          { error },
        ),
    }),
    repeat({ delay: () => reconnection(EMPTY) }),
  );
}

function resuming(request: RestRequest, id: string | undefined): RestRequest {
  if (id === undefined) return request;
  // The standard sends the id as UTF-8, and a header takes one byte to a character.
  const value = Array.from(new TextEncoder().encode(id), (byte) => String.fromCharCode(byte)).join('');
  if (value && isSendable(value)) request.headers['last-event-id'] = value;
  else delete request.headers['last-event-id'];
  return request;
}

function goesOn(answer: Answer): boolean {
  const { response } = answer;
  if (response.status === 204) return false;
  if (response.status !== 200) throw httpError(response, answer);
  if (mediaTypeOf(response.headers) === 'text/event-stream') return true;
  throw new DecodeError(`${answerOf(answer)}, but events need text/event-stream.`);
}
