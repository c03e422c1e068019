import type { Subscriber } from 'rxjs';
import type { RestRequest, RestResponse } from '../transport.js';

/** Pulls a body, as the reader of a `ReadableStream` does. */
export type BodyReader = {
  read(): Promise<{ done: true } | { done?: false; value: Uint8Array }>;
  cancel(): Promise<unknown>;
};

/** A response whose body is still to be read. */
export type Reply = Omit<RestResponse, 'body'> & { reader: BodyReader | undefined };

/** Emits a reply as a transport must: at its headers and for each chunk, with `progress` and `ready`. */
export async function relay(
  { status, headers, url, reader }: Reply,
  { progress, ready }: RestRequest,
  subscriber: Subscriber<RestResponse>,
): Promise<void> {
  subscriber.next({ status, headers, url, body: new Uint8Array(0) });
  if (!reader) return;

  // The length of a compressed body says nothing of the bytes that come out of it.
  const length = progress && !headers.has('content-encoding') ? Number(headers.get('content-length')) : 0;
  let loaded = 0;
  while (!subscriber.closed) {
    const chunk = await reader.read();
    if (chunk.done || subscriber.closed) return;
    loaded += chunk.value.length;
    progress?.({ phase: 'download', loaded, total: length >= loaded ? length : undefined });
    subscriber.next({ status, headers, url, body: chunk.value });
    if (ready) await ready();
  }
}
