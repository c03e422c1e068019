import { Observable } from 'rxjs';
import { notSent, tooLarge } from '../errors.js';
import { checkedHeaders } from '../request/headers.js';
import { guardProgress } from '../request/progress.js';
import { isOk } from '../response/http-error.js';
import type { RestRequest, RestResponse, Transport } from '../transport.js';
import { transportError } from '../transports/transport-error.js';
import { nameOf } from '../url.js';

const sentStreams = /* @__PURE__ */ new WeakSet<object>();

/** Makes a transport the innermost `next`, which joins the chunks, keeps to the limit and names failures. */
export function exchange(transport: Transport, limit: number): Transport {
  return (request) =>
    new Observable((subscriber) => {
      const headers = checkedHeaders(request);
      const progress = guardProgress(request, subscriber);
      if (request.bodyStream) claim(request.bodyStream, request, transport);

      const chunks: Uint8Array[] = [];
      let size = 0;
      let head: RestResponse | undefined;
      const flows = (response: RestResponse) => request.stream && isOk(response);
      const fail = (error: unknown) => subscriber.error(transportError(request, error));

      try {
        return transport({ ...request, headers, progress }).subscribe({
          next(part) {
            head = located(part, request);
            if (flows(head)) return subscriber.next(head);
            size += part.body.length;
            if (size > limit) subscriber.error(tooLarge(nameOf(request), 'the body', limit));
            else if (part.body.length > 0) chunks.push(part.body);
          },
          error: fail,
          complete() {
            if (!head) return fail(new Error('the transport gave no response'));
            if (!flows(head)) subscriber.next({ ...head, body: join(chunks, size) });
            subscriber.complete();
          },
        });
      } catch (error) {
        return fail(error);
      }
    });
}

function claim(stream: object, request: RestRequest, transport: Transport): void {
  if (!transport.bodyStream) {
    throw notSent(request, 'its transport cannot send a stream. Send a Blob, or use fetchTransport()');
  }
  if (sentStreams.has(stream)) throw notSent(request, 'its body is a stream, which can be sent only once');
  sentStreams.add(stream);
}

/** A made-up response may lack its URL, which page links and `bearer` rely on. */
export function located(response: RestResponse, { url }: RestRequest): RestResponse {
  return response.url ? response : { ...response, url };
}

function join(chunks: Uint8Array[], size: number): Uint8Array {
  // A view of a larger buffer is copied, so that `body.buffer` holds the body and nothing else.
  if (chunks[0]?.length === size && chunks[0].buffer.byteLength === size) return chunks[0];
  const whole = new Uint8Array(size);
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}
