import type { RequestOptions } from '../options.js';
import { checked, hrefOf, isAbsolute, locate } from '../url.js';
import { kindOf } from './kind-of.js';

/** Puts a path under the base URL, keeping the path and query of both. An absolute URL stands alone. */
export function joinUrl(baseUrl: string, path: string): string {
  if (isAbsolute(path)) return path;
  const [root, baseQuery] = splitUrl(hrefOf(locate(baseUrl || '/')));
  const [tail, query] = splitUrl(path);
  const place = tail ? `${root.replace(/\/+$/, '')}/${tail.replace(/^\/+/, '')}` : root;
  return withQuery(place, [baseQuery, query]);
}

/** The URL that a call asks for. */
export function buildUrl(baseUrl: string, path: string, { params, query }: RequestOptions): string {
  const filled = path.replace(/\{([\p{L}\p{N}_$.-]+)\}/gu, (_, name: string) => param(name, params?.[name]));
  const [place, ownQuery] = splitUrl(joinUrl(baseUrl, filled));
  return hrefOf(checked(locate(withQuery(place, [ownQuery, ...queryPairs(query)]))));
}

function splitUrl(url: string): [place: string, query: string] {
  const [, place = '', query = ''] = /^([^?#]*)\??([^#]*)/.exec(url) ?? [];
  return [place, query];
}

function withQuery(place: string, parts: string[]): string {
  const query = parts.filter(Boolean).join('&');
  return query ? `${place}?${query}` : place;
}

function param(name: string, value: unknown): string {
  if (value === undefined || value === null) throw new Error(`params.${name} is missing`);
  const text = encode(value, `params.${name}`);
  // No escape can save these: a URL parser reads even %2e%2e as the parent.
  if (text === '' || text === '.' || text === '..') {
    throw new Error(`params.${name} is "${text}", which would name another resource`);
  }
  return text;
}

function queryPairs(query: RequestOptions['query']): string[] {
  if (query === undefined || query === null) return [];
  const kind = kindOf(query);
  if (kind !== 'Object' && kind !== 'URLSearchParams') {
    throw new Error(`query must be a plain object or URLSearchParams, not ${kind}`);
  }
  const entries: [string, unknown][] =
    kind === 'Object' ? Object.entries(query) : [...(query as URLSearchParams)];
  return entries.flatMap(([key, values]) =>
    [values]
      .flat()
      .filter((value) => value !== undefined && value !== null)
      .map((value) => `${encode(key, 'a query key')}=${encode(value, `query.${key}`)}`),
  );
}

function encode(value: unknown, name: string): string {
  const kind = kindOf(value);
  if (!['String', 'Number', 'BigInt', 'Boolean', 'Date'].includes(kind)) {
    throw new Error(`${name} is a nested ${kind}, which has no agreed form in a URL. Turn it into a string`);
  }
  if ((kind === 'Number' || kind === 'Date') && Number.isNaN(Number(value))) {
    throw new Error(`${name} is not a valid ${kind}`);
  }
  try {
    return encodeURIComponent(kind === 'Date' ? (value as Date).toISOString() : String(value));
  } catch {
    throw new Error(`${name} holds half of a surrogate pair`);
  }
}
