import type { Observable } from 'rxjs';
import type { Progress, Ready } from '../task/index.js';

/** A request as interceptors and transports see it. To change one, pass on a copy. */
export type RestRequest = Readonly<{
  /** Upper case, such as `'GET'`. */
  method: string;
  /** Includes the query. It is absolute, unless the base URL is relative and there is no page. */
  url: string;
  /** The client's base URL, as it was given. */
  baseUrl: string;
  /** Names are lower case. */
  headers: Record<string, string>;
  /** Whether the caller wants the body chunk by chunk. */
  stream: boolean;
  /** Ready to send: a `JsonClient` has already made text of its JSON. */
  body?: string | Uint8Array | Blob | FormData | URLSearchParams;
  /** In place of `body`, if that was a stream or an async iterable. It can be sent only once. */
  bodyStream?: ReadableStream<Uint8Array>;
  /** Further options for `fetch`. */
  init: RequestInit;
  /** Notes from the caller to the interceptors. They are never sent. */
  meta: Record<string, unknown>;
  /** For the transport to call as bytes leave and arrive. */
  progress?: (progress: Progress & { phase: 'upload' | 'download' }) => void;
  /** For the transport to call after each chunk of a stream, and to await before it reads on. */
  ready?: Ready;
}>;

/** A response, or one chunk of a streamed response. */
export type RestResponse<T = Uint8Array> = {
  /** The HTTP status code. */
  status: number;
  /** Across origins, a browser shows only the headers that the server exposes. */
  headers: Headers;
  /** Where the last redirect led. */
  url: string;
  /** Bytes, until a processor makes something else of them. */
  body: T;
};

/**
 * Sends a request. It emits at the headers and for each chunk, `body` holding only the new bytes, and
 * calls `progress`. Unless `request.stream` is set, one whole response will do.
 */
export type Transport = ((request: RestRequest) => Observable<RestResponse>) & {
  /** Set it on a transport that sends `request.bodyStream`. Any other is never given one. */
  bodyStream?: boolean;
};

/**
 * Wraps each attempt at a request. `next` emits once, whatever the status; only the 2xx answer to a
 * stream comes chunk by chunk.
 *
 * @example
 * const traced: Interceptor = (request, next) =>
 *   next({ ...request, headers: { ...request.headers, 'x-trace': crypto.randomUUID() } });
 */
export type Interceptor = (request: RestRequest, next: Transport) => Observable<RestResponse>;
