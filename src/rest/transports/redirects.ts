import { follow, sameOrigin } from '../url.js';

/** One request of a chain of redirects. */
export type Hop = RequestInit & { method: string; headers: Record<string, string> };

const MOST_REDIRECTS = 20;

/** Whether `fetch` can hand over a redirect. Browsers cannot, and only they also drop a cookie header. */
export function showsRedirects(): boolean {
  return new Request('http://localhost', { headers: { cookie: 'a' } }).headers.has('cookie');
}

/** Follows the redirects of a `manual` request as the Fetch standard would, but keeps headers from other origins. */
export async function fetchFollowing(url: string, hop: Hop): Promise<Response> {
  for (let count = 0; ; count++) {
    const response = await fetch(url, hop);
    const { status } = response;
    const location = [301, 302, 303, 307, 308].includes(status) ? response.headers.get('location') : null;
    if (location === null) return response;

    // The redirect stands even if its own body, which nobody reads, is broken.
    await response.body?.cancel().catch(() => undefined);
    if (count === MOST_REDIRECTS) throw new Error(`more than ${MOST_REDIRECTS} redirects`);
    const target = follow(location, url);
    if (status === 303 ? hop.method !== 'HEAD' : status < 303 && hop.method === 'POST') {
      hop = { ...keeping(hop, (name) => !name.startsWith('content-')), method: 'GET', body: undefined };
    }
    if (!sameOrigin(target, url)) {
      hop = keeping(hop, (name) => /^(accept|content-type|content-encoding|last-event-id)$/.test(name));
    }
    url = target;
  }
}

function keeping(hop: Hop, keep: (name: string) => boolean): Hop {
  return { ...hop, headers: Object.fromEntries(Object.entries(hop.headers).filter(([name]) => keep(name))) };
}
