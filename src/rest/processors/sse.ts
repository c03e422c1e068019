import { createParser } from 'eventsource-parser';
import type { OperatorFunction } from 'rxjs';
import { tooLarge } from '../errors.js';
import { byLine, type Bytes, type LineOptions } from './by-line.js';

/** One event of a `text/event-stream`. */
export type ServerSentEvent = {
  /** The event's type, which is `'message'` unless the server names another. */
  event: string;
  data: string;
  /** The last id that the server gave, with this event or an earlier one. */
  id: string | undefined;
};

/** What outlives one connection: the last id, and the ms that the server asks for before the next. */
export type EventCursor = { id?: string; retry?: number };

/**
 * Emits each finished server-sent event, wherever the chunks split. To reconnect as well, use a
 * client's `events`.
 *
 * @example
 * api.stream('/chat', { method: 'POST', body: { prompt } }).pipe(sse());
 */
export function sse(options: LineOptions = {}): OperatorFunction<Bytes, ServerSentEvent> {
  return readEvents(() => ({}), options);
}

/** `sse`, keeping its place in the cursor that it is given for each body. */
export function readEvents(
  cursorFor: () => EventCursor,
  options: LineOptions = {},
): OperatorFunction<Bytes, ServerSentEvent> {
  return byLine(options, (emit, from, limit) => {
    const cursor = cursorFor();
    const parser = createParser({
      onRetry: (ms) => (cursor.retry = ms),
      onEvent({ event = 'message', data, id }) {
        cursor.id = id ?? cursor.id;
        if (data) emit({ event, data: data.slice(0, -1), id: cursor.id });
      },
    });
    let decoder: TextDecoder | undefined;
    let size = 0;

    return (line, utf16) => {
      const isFirst = !decoder;
      // The HTML standard has bad bytes replaced here, where other bodies refuse them.
      decoder ??= new TextDecoder(utf16, { ignoreBOM: true });
      const text = isFirst ? decoder.decode(line).replace(/^\ufeff/, '') : decoder.decode(line);
      if (text === '') {
        size = 0;
        // The parser drops the id of an event that has no data, so each event gets an empty line of it.
        parser.feed('data\n\n');
      } else if (!text.startsWith(':')) {
        size += line.length;
        if (size > limit) throw tooLarge(from.subject, 'an event', limit);
        parser.feed(`${text}\n`);
      }
    };
  });
}
