import { messageOf } from '../../text/index.js';
import { notSent } from '../errors.js';
import type { PacedOptions, RequestOptions } from '../options.js';
import type { RestRequest, Transport } from '../transport.js';
import { nameOf, originOf } from '../url.js';
import { encodeBody } from './body.js';
import { buildUrl, joinUrl } from './build-url.js';
import { isToken, mergeHeaders } from './headers.js';
import { HINTS, type Hints } from './hints.js';
import { kindOf } from './kind-of.js';
import type { Service } from './service.js';
import { settle, type Settings } from './settings.js';
import { openUpload, type Upload } from './upload.js';

/** What the caller asked for. */
export type Order = {
  kind: 'whole' | 'stream' | 'events';
  method: string;
  path: string;
  body?: unknown;
  options: RequestOptions & PacedOptions;
};

/** One subscription to a call, checked and ready to send. */
export type Call = {
  method: string;
  url: string;
  /** Whether the answer is to be decoded as JSON. */
  json: boolean;
  settings: Settings;
  transport: Transport;
  /** The body, if it is a stream. Such a call is never sent again. */
  upload: Upload | undefined;
  /** A new request for `url` or a later page, with only the headers that its origin may see. */
  requestTo(url: string): RestRequest;
};

/** Works out all that a call will send, or throws a `RestError` that says why it cannot be sent. */
export function prepare(service: Service, order: Order): Call {
  try {
    return callFor(service, order);
  } catch (cause) {
    const method = isToken(order.method) ? order.method.toUpperCase() : '';
    throw notSent({ method, url: joinUrl(service.base, String(order.path)) }, messageOf(cause), { cause });
  }
}

function callFor({ baseUrl, base, layers, transport, page, json }: Service, order: Order): Call {
  const { kind, path, options } = order;
  if (!isToken(order.method)) throw new Error('the method must be one word, such as PROPFIND');
  if (typeof path !== 'string') throw new Error(`the path is ${kindOf(path)}, not a string`);
  if (options.ready && typeof options.ready !== 'function') throw new Error('ready must be a function');
  const method = order.method.toUpperCase();
  const settings = settle([...layers, options]);
  const firstUrl = buildUrl(base, path, options);
  const { body, source, type } = encodeBody(order.body, json, settings.stringifyJson);
  if ((body !== undefined || source) && (method === 'GET' || method === 'HEAD')) {
    throw new Error(`a ${method} cannot have a body. Set method to POST`);
  }
  const upload = source && openUpload(source, nameOf({ method, url: firstUrl }));

  const hints: Hints = { text: json && kind === 'whole', maxBodyBytes: settings.maxBodyBytes, page };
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
      ...layers.map(({ headers }) =>
        headers && originOf(url) === originOf(base.folder) ? headers : undefined,
      ),
      eventHeaders,
      options.headers && originOf(url) === originOf(firstUrl) ? options.headers : undefined,
      formHeaders,
    ),
    stream: kind !== 'whole',
    body,
    bodyStream: upload?.stream,
    init: kind === 'events' ? { cache: 'no-store' as const, ...settings.init } : settings.init,
    meta: settings.meta,
    progress: options.progress,
    [HINTS]: hints,
  });
  return { method, url: firstUrl, json: hints.text, settings, transport, upload, requestTo };
}
