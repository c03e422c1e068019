import type { RequestOptions } from '../options.js';
import { checked, hrefOf, isAbsolute, locate } from '../url.js';
import { kindOf } from './kind-of.js';

/** A client's base URL, taken apart once. */
export type Base = { place: string; folder: string; query: string };

/** Resolves a base URL against the page, or throws if no request could go there. */
export function parseBase(baseUrl: string, page?: string): Base {
  const [place, query] = splitUrl(hrefOf(checked(locate(baseUrl || '/', page))));
  return { place, folder: place.replace(/\/*$/, '/'), query };
}

/** Puts a path under the base URL, keeping the path and query of both. An absolute URL stands alone. */
export function joinUrl(base: Base, path: string, pairs: string[] = []): string {
  const [tail, query] = splitUrl(path);
  if (isAbsolute(tail)) return withQuery(tail, [query, ...pairs]);
  return withQuery(tail ? base.folder + tail.replace(/^\/+/, '') : base.place, [base.query, query, ...pairs]);
}

/** The URL that a call asks for. */
export function buildUrl(base: Base, path: string, { params, query }: RequestOptions): string {
  const filled = path
    .split(/\{([\p{L}\p{N}_$.-]+)\}/u)
    .reduce((before, part, index) => before + (index % 2 ? param(part, params?.[part]) : part));
  return hrefOf(checked(locate(joinUrl(base, filled, queryPairs(query)))));
}

function splitUrl(url: string): [place: string, query: string] {
  const match = /^([^?#]*)\??([^#]*)/.exec(url);
  return [match?.[1] ?? '', match?.[2] ?? ''];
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
