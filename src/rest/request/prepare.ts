import { messageOf } from '../../text/index.js';
import { RestError } from '../errors.js';
import type { ClientOptions, RequestOptions } from '../options.js';
import type { RestRequest, Transport } from '../transport.js';
import { fetchTransport } from '../transports/fetch-transport.js';
import { nameOf, originOf } from '../url.js';
import { encodeBody } from './body.js';
import { buildUrl, joinUrl, parseBase, type Base } from './build-url.js';
import { mergeHeaders } from './headers.js';
import { HINTS, type Hints } from './hints.js';
import { kindOf } from './kind-of.js';
import { settle, type Settings } from './settings.js';

/** What a client is made of. */
export type Service = {
  baseUrl: string;
  base: Base;
  options: ClientOptions;
  transport: Transport;
  json: boolean;
};

/** What the caller asked for. */
export type Order = {
  kind: 'whole' | 'stream' | 'events';
  method: string;
  path: string;
  body?: unknown;
  options: RequestOptions;
};

/** One subscription to a call, checked and ready to send. */
export type Call = {
  method: string;
  url: string;
  /** Whether the answer is to be decoded as JSON. */
  json: boolean;
  settings: Settings;
  transport: Transport;
  /** A new request for `url` or a later page, with only the headers that its origin may see. */
  requestTo(url: string): RestRequest;
};

/** Makes a client's service, and refuses a base URL or options that no call could work with. */
export function serviceFor(url: string | URL, options: ClientOptions, json: boolean): Service {
  try {
    const kind = kindOf(url);
    if (kind !== 'String' && kind !== 'URL') throw new Error(`the base URL is ${kind}, not a string`);
    settle(options, {});
    const baseUrl = String(url);
    return {
      baseUrl,
      base: parseBase(baseUrl),
      options,
      transport: options.transport ?? fetchTransport(),
      json,
    };
  } catch (cause) {
    throw new RestError(`Cannot make a client: ${messageOf(cause)}.`, { cause });
  }
}

/** Works out all that a call will send, or throws a `RestError` that says why it cannot be sent. */
export function prepare(service: Service, order: Order): Call {
  try {
    return callFor(service, order);
  } catch (cause) {
    const name = nameOf({ method: order.method, url: joinUrl(service.base, String(order.path)) });
    throw new RestError(`${name} was not sent: ${messageOf(cause)}.`, { cause });
  }
}

function callFor({ baseUrl, base, options: client, transport, json }: Service, order: Order): Call {
  const { kind, method, path, options } = order;
  if (typeof path !== 'string') throw new Error(`the path is ${kindOf(path)}, not a string`);
  const settings = settle(client, options);
  const firstUrl = buildUrl(base, path, options);
  const { body, type } = encodeBody(order.body, json);
  if (body !== undefined && (method === 'GET' || method === 'HEAD')) {
    throw new Error(`a ${method} cannot have a body. Set method to POST`);
  }

  const hints: Hints = { text: json && kind === 'whole', maxBodyBytes: settings.maxBodyBytes };
  const defaults = { accept: hints.text ? 'application/json' : undefined, 'content-type': type };
  const eventHeaders = kind === 'events' ? { accept: 'text/event-stream' } : undefined;
  // Only the platform knows the boundary that belongs in a form's content type.
  const formHeaders = kindOf(body) === 'FormData' ? { 'content-type': undefined } : undefined;

  const requestTo = (url: string) => ({
    method,
    url,
    baseUrl,
    headers: mergeHeaders(
      defaults,
      client.headers && originOf(url) === originOf(base.folder) ? client.headers : undefined,
      eventHeaders,
      options.headers && originOf(url) === originOf(firstUrl) ? options.headers : undefined,
      formHeaders,
    ),
    stream: kind !== 'whole',
    body,
    init: kind === 'events' ? { cache: 'no-store' as const, ...settings.init } : settings.init,
    meta: settings.meta,
    progress: options.progress,
    [HINTS]: hints,
  });
  return { method, url: firstUrl, json: hints.text, settings, transport, requestTo };
}
