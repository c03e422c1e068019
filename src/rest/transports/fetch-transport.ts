import { Observable, type Subscriber } from 'rxjs';
import { RestError } from '../errors.js';
import type { RestRequest, RestResponse, Transport } from '../transport.js';
import { isAbsolute, nameOf } from '../url.js';
import { fetchFollowing, showsRedirects } from './redirects.js';

/** Sends requests with the platform's `fetch`, passing on `init`. It is the default transport. */
export function fetchTransport(): Transport {
  let followsByHand: boolean | undefined;

  return (request) =>
    new Observable((subscriber) => {
      const { url, method, headers, init } = request;
      if (!isAbsolute(url)) {
        throw new RestError(
          `${nameOf(request)} was not sent: outside a page, the base URL must be absolute.`,
        );
      }
      const controller = new AbortController();
      const byHand = (init.redirect ?? 'follow') === 'follow' && (followsByHand ??= showsRedirects());
      const redirect = byHand ? 'manual' : init.redirect;
      // The DOM types refuse a Uint8Array unless they know that its buffer is not shared.
      const body = request.body as BodyInit | undefined;
      const hop = { ...init, method, headers, body, redirect, signal: controller.signal };

      let finished = false;
      (byHand ? fetchFollowing(url, hop) : fetch(url, hop))
        .then((response) => relay(response, request, subscriber))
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
}

async function relay(response: Response, { progress }: RestRequest, subscriber: Subscriber<RestResponse>) {
  const { status, headers, url } = response;
  subscriber.next({ status, headers, url, body: new Uint8Array(0) });
  const reader = response.body?.getReader();
  if (!reader) return;

  // The length of a compressed body says nothing of the bytes that come out of it.
  const length = progress && !headers.has('content-encoding') ? Number(headers.get('content-length')) : 0;
  let loaded = 0;
  while (!subscriber.closed) {
    const { done, value: body } = await reader.read();
    if (done || subscriber.closed) return;
    loaded += body.length;
    progress?.({ phase: 'download', loaded, total: length >= loaded ? length : undefined });
    subscriber.next({ status, headers, url, body });
  }
}
