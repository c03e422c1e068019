import type { OperatorFunction } from 'rxjs';
import { tooLarge } from '../errors.js';
import type { RestResponse } from '../transport.js';
import { byLine, type LineOptions } from './by-line.js';

/** One event of a `text/event-stream`. */
export type ServerSentEvent = {
  /** The event's type, which is `'message'` unless the server names another. */
  event: string;
  /** The event's `data` lines, joined by line feeds. */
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
export function sse(options: LineOptions = {}): OperatorFunction<Uint8Array | RestResponse, ServerSentEvent> {
  return readEvents(options);
}

/** `sse`, keeping its place in `shared` if that is given. */
export function readEvents(
  options: LineOptions,
  shared?: EventCursor,
): OperatorFunction<Uint8Array | RestResponse, ServerSentEvent> {
  return byLine(options, (emit, from, limit) => {
    const cursor = shared ?? {};
    let decoder: TextDecoder | undefined;
    let id = cursor.id;
    let event = '';
    let data: string[] = [];
    let size = 0;

    function readField(line: string): void {
      const colon = line.indexOf(':');
      const name = colon < 0 ? line : line.slice(0, colon);
      const value = colon < 0 ? '' : line.slice(colon + (line[colon + 1] === ' ' ? 2 : 1));
      if (name === 'data') data.push(value);
      else if (name === 'event') event = value;
      else if (name === 'id' && !value.includes('\0')) id = value;
      // Enough digits would make Infinity, and so a wait with no timer to end it.
      else if (name === 'retry' && /^\d+$/.test(value))
        cursor.retry = Math.min(Number(value), Number.MAX_VALUE);
    }

    function dispatch(): void {
      // An id counts once its event is finished, even an event with no data.
      cursor.id = id;
      if (data.length > 0) emit({ event: event || 'message', data: data.join('\n'), id });
      [event, data, size] = ['', [], 0];
    }

    return (bytes, utf16) => {
      const isFirst = !decoder;
      // The HTML standard has bad bytes replaced here, where other bodies refuse them.
      decoder ??= new TextDecoder(utf16, { ignoreBOM: true });
      const line = isFirst ? decoder.decode(bytes).replace(/^\ufeff/, '') : decoder.decode(bytes);
      if (line === '') return dispatch();
      if (line.startsWith(':')) return;
      size += bytes.length;
      if (size > limit) throw tooLarge(from.subject, 'an event', limit);
      readField(line);
    };
  });
}
