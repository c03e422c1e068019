import { notSent } from '../errors.js';
import type { SharedOptions } from '../options.js';
import type { RestRequest } from '../transport.js';

/** Merges sets of headers under lower-case names. The last wins, and `undefined` removes a header. */
export function mergeHeaders(...layers: SharedOptions['headers'][]): Record<string, string> {
  const merged: Record<string, string> = {};
  for (const layer of layers) {
    if (!layer) continue;
    const listed = Symbol.iterator in layer;
    // Only a list can give one name several values.
    const seen = listed ? new Set<string>() : undefined;
    for (const [key, value] of listed ? layer : Object.entries(layer)) {
      const name = key.toLowerCase();
      if (value === undefined || value === null) delete merged[name];
      else merged[name] = seen?.has(name) ? `${merged[name]}, ${value}` : String(value);
      seen?.add(name);
    }
  }
  return merged;
}

/** The headers to send. It runs after the interceptors, so that theirs are checked too. */
export function checkedHeaders(request: RestRequest): Record<string, string> {
  const headers = mergeHeaders(request.headers);
  for (const [name, value] of Object.entries(headers)) {
    if (!isToken(name)) throw notSent(request, 'a header has an invalid name');
    if (!isSendable(value)) {
      const fault = /[\r\n]/.test(value) ? 'a line break' : 'a character that HTTP cannot carry';
      throw notSent(request, `the value of ${name} holds ${fault}. Remove or encode it`);
    }
  }
  return headers;
}

/** Whether something can name a header or a method. */
export function isToken(name: unknown): boolean {
  return typeof name === 'string' && /^[\w!#$%&'*+.^`|~-]+$/.test(name);
}

/** Whether HTTP can carry a header value. */
export function isSendable(value: string): boolean {
  return !/[^\t\x20-\x7e\x80-\xff]/.test(value);
}
