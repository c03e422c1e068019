import { Observable } from 'rxjs';
import { messageOf } from '../../text/index.js';
import { NetworkError, RestError, tooLarge } from '../errors.js';
import { checkedHeaders } from '../request/headers.js';
import { guardProgress } from '../request/progress.js';
import { isOk } from '../response/http-error.js';
import { lazily } from '../steps.js';
import type { RestRequest, RestResponse, Transport } from '../transport.js';
import { nameOf } from '../url.js';

/** Runs a transport as the innermost `next`: it joins the chunks, keeps to the limit and names failures. */
export function exchange(
  transport: Transport,
  request: RestRequest,
  limit: number,
): Observable<RestResponse> {
  return new Observable((subscriber) => {
    const headers = checkedHeaders(request);
    const progress = guardProgress(request, subscriber);

    const chunks: Uint8Array[] = [];
    let size = 0;
    let head: RestResponse | undefined;
    const flows = (response: RestResponse) => request.stream && isOk(response);

    return lazily(() => transport({ ...request, headers, progress })).subscribe({
      next(part) {
        head = located(part, request);
        if (flows(head)) return subscriber.next(head);
        size += part.body.length;
        if (size > limit) subscriber.error(tooLarge(nameOf(request), 'the body', limit));
        else if (part.body.length > 0) chunks.push(part.body);
      },
      error: (error) => subscriber.error(error instanceof RestError ? error : networkError(request, error)),
      complete() {
        if (!head)
          return subscriber.error(networkError(request, new Error('the transport gave no response')));
        if (!flows(head)) subscriber.next({ ...head, body: join(chunks, size) });
        subscriber.complete();
      },
    });
  });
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

function networkError(request: RestRequest, cause: unknown): NetworkError {
  // Node says only "fetch failed", and keeps the reason one level down.
  const inner = (cause as { cause?: { code?: string; message?: string } } | undefined)?.cause;
  const reason = inner?.message || inner?.code || messageOf(cause);
  const withoutUrls = reason.replace(/\S+/g, (word) => (/\?|:\/\//.test(word) ? '…' : word));
  return new NetworkError(`${nameOf(request)} failed: ${withoutUrls}`, { cause });
}
