import { noop } from 'rxjs';
import type { RestRequest } from '../transport.js';
import { follow, sameOrigin } from '../url.js';
import type { Reply } from './relay.js';

/** One request of a chain of redirects. */
export type Hop = Pick<RestRequest, 'method' | 'url' | 'headers' | 'body' | 'bodyStream'>;

const MOST_REDIRECTS = 20;

/** Whether `fetch` can hand over a redirect. Browsers cannot, and only they also drop a cookie header. */
export function showsRedirects(): boolean {
  return new Request('http://localhost', { headers: { cookie: 'a' } }).headers.has('cookie');
}

/** Whether a status asks for the request to be made elsewhere. */
export function isRedirect(status: number): boolean {
  return [301, 302, 303, 307, 308].includes(status);
}

/** Follows redirects as the Fetch standard would, but keeps headers from other origins. */
export async function following(hop: Hop, send: (hop: Hop) => Promise<Reply>): Promise<Reply> {
  for (let count = 0; ; count++) {
    const reply = await send(hop);
    const location = isRedirect(reply.status) ? reply.headers.get('location') : null;
    if (location === null) return reply;

    // The redirect stands even if its own body, which nobody reads, is broken.
    await reply.reader?.cancel().catch(noop);
    if (count === MOST_REDIRECTS) throw new Error(`more than ${MOST_REDIRECTS} redirects`);
    hop = redirected(hop, reply.status, follow(location, hop.url));
  }
}

function redirected(hop: Hop, status: number, url: string): Hop {
  let { method, headers, body } = hop;
  if (status === 303 ? method !== 'HEAD' : status < 303 && method === 'POST') {
    [method, body] = ['GET', undefined];
    headers = keeping(headers, /^(?!content-)/);
  } else if (hop.bodyStream) {
    throw new Error('a redirect asks for the body again, and a stream can be sent only once');
  }
  if (!sameOrigin(url, hop.url)) {
    headers = keeping(headers, /^(accept|content-type|content-encoding|last-event-id)$/);
  }
  return { method, url, headers, body };
}

function keeping(headers: Hop['headers'], names: RegExp): Hop['headers'] {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => names.test(name)));
}
