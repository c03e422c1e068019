import { Observable, type OperatorFunction } from 'rxjs';
import { RestError, tooLarge } from '../errors.js';
import { MAX_BODY_BYTES } from '../request/settings.js';
import { provenanceOf, type Provenance } from '../response/provenance.js';
import type { RestResponse } from '../transport.js';
import { LineSplitter, type LineListener } from './line-splitter.js';

/** What `ndjson` and `sse` read: the chunks of one stream, or whole responses. */
type Bytes = Uint8Array | RestResponse;

/** The options of `ndjson` and `sse`. */
export type LineOptions = {
  /** The most bytes in one line or event. The default is that of the call that gave the bytes, or 64 MiB. */
  maxBodyBytes?: number;
};

/** Sets out to read one body. The listener that it returns may throw. */
type Format<T> = (emit: (value: T) => void, from: Provenance, limit: number) => LineListener;

/** An operator that reads a format made of lines. */
export function byLine<T>({ maxBodyBytes }: LineOptions, format: Format<T>): OperatorFunction<Bytes, T> {
  return (source) =>
    new Observable((subscriber) => {
      let body: ReturnType<typeof open> | undefined;

      function open(from: Provenance) {
        const limit = maxBodyBytes ?? from.maxBodyBytes ?? MAX_BODY_BYTES;
        const onLine = format((value) => subscriber.next(value), from, limit);
        const check = (size: number) => {
          if (size > limit) throw tooLarge(from.subject, 'a line', limit);
        };
        const splitter = new LineSplitter((line, utf16) => {
          check(line.length);
          if (!subscriber.closed) onLine(line, utf16);
        });
        return { splitter, check };
      }

      function read(input: Bytes): void {
        const isChunk = ArrayBuffer.isView(input);
        const bytes = isChunk ? input : (input as Partial<RestResponse> | null)?.body;
        if (!ArrayBuffer.isView(bytes)) {
          throw new RestError(
            'ndjson() and sse() read bytes. Pipe them after stream(), or a RestClient call.',
          );
        }
        body ??= open(provenanceOf(input));
        body.splitter.push(bytes);
        body.check(body.splitter.pending);
        if (!isChunk) close();
      }

      function close(): void {
        body?.splitter.end();
        body = undefined;
      }

      function guarded(step: () => void): void {
        try {
          step();
        } catch (error) {
          subscriber.error(error);
        }
      }

      return source.subscribe({
        next: (input) => guarded(() => read(input)),
        error: (error) => subscriber.error(error),
        complete: () => guarded(() => (close(), subscriber.complete())),
      });
    });
}
