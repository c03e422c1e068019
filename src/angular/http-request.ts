import type { HttpContext } from '@angular/common/http';
import { hintsOf } from '../rest/request/hints.js';
import { kindOf } from '../rest/request/kind-of.js';
import type { RestRequest } from '../rest/transport.js';
import { refusal } from '../rest/transports/transport-error.js';
import { hrefOf, isAbsolute, locate, originOf } from '../rest/url.js';

/** Whether Angular is asked for text. Only text comes chunk by chunk, and only text lets a test flush an object. */
export function wantsText(request: RestRequest): boolean {
  return request.stream || hintsOf(request).text;
}

/** A relative base URL stays relative, as interceptors, `expectOne` and the transfer cache expect. */
export function urlFor({ url, baseUrl }: RestRequest, page: string | undefined): string {
  if (isAbsolute(baseUrl)) return url;
  const origin = originOf(url);
  const path = url.slice(origin.length);
  // A path that starts with two slashes would name another host.
  return origin === originOf(hrefOf(locate('/', page))) && /^\/(?![/\\])/.test(path) ? path : url;
}

/** The options of `HttpClient.request` for a request. */
export function optionsFor(request: RestRequest) {
  const { headers, body, init, meta, stream, progress } = request;
  const { credentials, cache, integrity, keepalive, mode, priority, redirect, referrer, referrerPolicy } =
    init;
  const isJson = /[/+]json\s*(;|$)/i.test(headers['content-type'] ?? '');
  // Angular would label it as JSON.
  const isForm = kindOf(body) === 'URLSearchParams';
  return {
    observe: 'events',
    responseType: wantsText(request) ? 'text' : 'arraybuffer',
    headers: isForm
      ? { 'content-type': 'application/x-www-form-urlencoded;charset=UTF-8', ...headers }
      : headers,
    body: isJson && typeof body === 'string' ? valueOf(body) : sendable(body),
    // Progress events enforce maxBodyBytes. But on XHR they cost a CORS preflight, which a form may not need.
    reportProgress: body === undefined || isJson || stream || progress !== undefined,
    context: meta.httpContext as HttpContext | undefined, // `meta` is untyped.
    // The one form of it that both of Angular's backends know.
    ...(credentials === 'include' ? { withCredentials: true } : { credentials }),
    ...{ cache, integrity, keepalive, mode, priority, redirect, referrer, referrerPolicy },
  } as const;
}

/** After a failure: Angular reports a request that `fetch` would not build as it does a lost network. */
export function assertBuildable(request: RestRequest): void {
  if (typeof Request === 'undefined') return;
  try {
    new Request('http://localhost', { ...request.init, method: request.method, signal: null });
  } catch (cause) {
    throw refusal(request, cause);
  }
}

/** Interceptors and tests expect the object. It is given only if Angular will make the same text of it. */
function valueOf(json: string): unknown {
  try {
    const value: unknown = JSON.parse(json);
    return typeof value === 'object' && value !== null && JSON.stringify(value) === json ? value : json;
  } catch {
    return json;
  }
}

/** Angular would send a `Uint8Array` as JSON. */
function sendable(body: RestRequest['body']): unknown {
  return ArrayBuffer.isView(body) ? new Uint8Array(body).buffer : body;
}
