// Stands in for the page while a relative URL is worked on outside a browser, where a transport may
// know what to resolve it against. It never appears in a request or a message.
const NO_PAGE = 'http://relative.invalid';

/** Parses a URL, relative to `base` if there is one and otherwise to the page. */
export function locate(url: string, base?: string): URL {
  if (base !== undefined) return new URL(url, locate(base));
  if (isAbsolute(url)) return new URL(url);
  const page = (globalThis.document as Document | undefined)?.baseURI ?? globalThis.location?.href ?? '';
  return new URL(url, isAbsolute(page) ? page : NO_PAGE);
}

/** Whether a URL names its own scheme and host. */
export function isAbsolute(url: string): boolean {
  return /^[a-z][a-z\d+.-]*:\/\//i.test(url);
}

/** A URL as it is sent: with no fragment, and still relative if there was no page to resolve it against. */
export function hrefOf(url: URL): string {
  const href = url.href.replace(/#.*/, '');
  return href.startsWith(`${NO_PAGE}/`) ? href.slice(NO_PAGE.length) : href;
}

/**
 * The scheme, host and port of a URL that came from `hrefOf`. Unlike `url.origin`, this tells apart the
 * schemes of app shells, such as `capacitor://`.
 */
export function originOf(href: string): string {
  return /^[^/]*\/\/[^/?]*/.exec(href)?.[0] ?? '';
}

/** Whether any two URLs have one origin. Either may be relative to `page`. */
export function sameOrigin(a: string, b: string, page?: string): boolean {
  return originOf(hrefOf(locate(a, page))) === originOf(hrefOf(locate(b, page)));
}

/** Resolves a URL that a response header gave, or throws if it is not one to follow. */
export function follow(reference: string, from: string): string {
  // Headers come one byte to a character, and some servers leave UTF-8 unescaped.
  const escaped = reference.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`);
  const url = locate(escaped, from);
  if (!/^https?:$/.test(url.protocol) && url.protocol !== locate(from).protocol) {
    throw new Error('the URL to follow is not HTTP');
  }
  return hrefOf(checked(url));
}

/** Refuses a URL that no request can be sent to. */
export function checked(url: URL): URL {
  if (!url.host) throw new Error('the URL has no host. Start it with https:// or http://');
  if (url.username || url.password) {
    throw new Error('the URL holds a user name or password. Send an authorization header instead');
  }
  return url;
}

/** Names a request in a message. The query and any password are left out, as they may be secret. */
export function nameOf({ method, url }: { method?: string; url: string }): string {
  const place = url.replace(/[?#][^]*/, '').replace(/\/\/[^/]*@/, '//');
  return method ? `${method} ${place}` : place;
}
