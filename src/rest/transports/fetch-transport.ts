import { Observable } from 'rxjs';
import { notSent } from '../errors.js';
import type { RestRequest, Transport } from '../transport.js';
import { isAbsolute } from '../url.js';
import { verified } from './integrity.js';
import { following, showsRedirects, type Hop } from './redirects.js';
import { relay, type Reply } from './relay.js';
import { refusal } from './transport-error.js';

let followsByHand: boolean | undefined;

/** Sends requests with the platform's `fetch`, passing on `init`. It is the default transport. */
export function fetchTransport(): Transport {
  const send: Transport = (request) =>
    new Observable((subscriber) => {
      if (!isAbsolute(request.url)) throw notSent(request, 'outside a page, the base URL must be absolute');
      const controller = new AbortController();
      let finished = false;
      replyTo(request, controller.signal)
        .then((reply) => relay(reply, request, subscriber))
        .then(
          () => {
            finished = true;
            subscriber.complete();
          },
          (error) => subscriber.error(error),
        );
      // Aborting builds an exception, which a finished request need not pay for.
      return () => finished || controller.abort();
    });
  return Object.assign(send, { bodyStream: true });
}

function replyTo(request: RestRequest, signal: AbortSignal): Promise<Reply> {
  // Here and below, adding to a spread would give each object a shape of its own, and slow fetch down.
  const init: RequestInit = Object.assign({}, request.init, { signal });
  if (request.bodyStream) {
    if (!streamsUploads()) throw notSent(request, 'this browser cannot send a stream. Send a Blob');
    // With any other `redirect` and `window`, fetch keeps a copy of the whole body in memory.
    Object.assign(init, { duplex: 'half', window: null, redirect: init.redirect ?? 'error' });
  }
  const send = (hop: Hop) => fetchOnce(hop, init, request);
  if ((init.redirect ?? 'follow') !== 'follow' || !(followsByHand ??= showsRedirects())) return send(request);

  init.redirect = 'manual';
  if (!init.integrity) return following(request, send);
  init.integrity = '';
  return following(request, send).then((reply) => verified(reply, request));
}

async function fetchOnce(hop: Hop, init: RequestInit, request: RestRequest): Promise<Reply> {
  const { url, method, headers } = hop;
  // The DOM types refuse a Uint8Array unless they know that its buffer is not shared.
  const body = (hop.bodyStream ?? hop.body) as BodyInit | undefined;
  const options = Object.assign({}, init, { method, headers, body });
  let response: Response;
  try {
    response = await fetch(url, options);
  } catch (error) {
    try {
      // fetch gives the same TypeError for a request that it cannot build as for a lost network.
      new Request(url, { ...options, body: hop.bodyStream ? '' : body, signal: null });
    } catch (cause) {
      throw refusal(request, cause);
    }
    throw error;
  }
  const { status, url: reached } = response;
  return { status, headers: trimmed(response.headers), url: reached, reader: response.body?.getReader() };
}

/** Node's fetch leaves the white space after a value, which `new Headers` removes. */
function trimmed(headers: Headers): Headers {
  for (const value of headers.values()) if (/[ \t]$/.test(value)) return new Headers([...headers]);
  return headers;
}

/** A browser that cannot stream a body would send the text "[object ReadableStream]". */
function streamsUploads(): boolean {
  const init = { method: 'POST', body: new ReadableStream(), duplex: 'half' };
  return !new Request('http://localhost', init).headers.has('content-type');
}
