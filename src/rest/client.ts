import { defer, finalize, identity, takeUntil, type Observable } from 'rxjs';
import { aborted } from './call/aborted.js';
import { events } from './call/events.js';
import { pages } from './call/pages.js';
import { result, type ResultOptions } from './call/result.js';
import { stream } from './call/stream.js';
import type {
  BodyOptions,
  CallOptions,
  ClientOptions,
  EventsOptions,
  PacedOptions,
  StreamOptions,
} from './options.js';
import type { ServerSentEvent } from './processors/sse.js';
import { prepare, type Call, type Order } from './request/prepare.js';
import { serviceFor, type Service } from './request/service.js';
import type { RestResponse } from './transport.js';

type ForValue<T> = CallOptions<T> & {
  /** Set it to get the status and headers too. */
  response?: false;
};
type ForResponse<T> = CallOptions<T> & {
  /** Emits the whole response, with the decoded value as its `body`. */
  response: true;
};

/**
 * The calls of both clients. Each is cold: it sends one request per subscription, and unsubscribing
 * closes it. A call emits a `Result`, a response holds a `Decoded`, and a request takes a `Body`.
 * `Plain` is the client's class, without any subclass of the user's.
 */
export abstract class Client<Result, Decoded, Body, Plain extends Client<Result, Decoded, Body, Plain>> {
  #service: Service;
  readonly #plain: new (baseUrl: string) => Plain;

  protected constructor(
    baseUrl: string | URL,
    options: ClientOptions,
    json: boolean,
    plain: new (baseUrl: string) => Plain,
  ) {
    this.#service = serviceFor(baseUrl, [options], json);
    this.#plain = plain;
  }

  /** A new client for the same base URL, whose options combine with this one's as a call's do. */
  extend(options: ClientOptions): Plain {
    const { baseUrl, base, layers, page, json } = this.#service;
    const client = new this.#plain(baseUrl);
    const service = serviceFor(baseUrl, [...layers, options], json);
    // A relative base URL stays where it was resolved, though the page may have moved on.
    client.#service = service.page === page ? { ...service, base } : service;
    return client;
  }

  /** Sends a GET to a path under the base URL, or to an absolute URL. */
  get<T = Result>(path: string, options?: ForValue<T>): Observable<T>;
  /** The same, with the status and headers around the result. */
  get<T = Decoded>(path: string, options: ForResponse<T>): Observable<RestResponse<T>>;
  get(path: string, options: ResultOptions = {}): Observable<unknown> {
    return this.#result('GET', path, undefined, options);
  }

  /** Sends a HEAD. Give `response: true` to see the headers. */
  head<T = Result>(path: string, options?: ForValue<T>): Observable<T>;
  /** The same, with the status and headers around the result. */
  head<T = Decoded>(path: string, options: ForResponse<T>): Observable<RestResponse<T>>;
  head(path: string, options: ResultOptions = {}): Observable<unknown> {
    return this.#result('HEAD', path, undefined, options);
  }

  /** Sends a DELETE. */
  delete<T = Result>(path: string, options?: ForValue<T> & BodyOptions<Body>): Observable<T>;
  /** The same, with the status and headers around the result. */
  delete<T = Decoded>(path: string, options: ForResponse<T> & BodyOptions<Body>): Observable<RestResponse<T>>;
  delete(path: string, options: ResultOptions & BodyOptions<Body> = {}): Observable<unknown> {
    return this.#result('DELETE', path, options?.body, options);
  }

  /** Sends a POST, which is not retried unless `retry.methods` names it. */
  post<T = Result>(path: string, body?: Body, options?: ForValue<T>): Observable<T>;
  /** The same, with the status and headers around the result. */
  post<T = Decoded>(
    path: string,
    body: Body | undefined,
    options: ForResponse<T>,
  ): Observable<RestResponse<T>>;
  post(path: string, body?: Body, options: ResultOptions = {}): Observable<unknown> {
    return this.#result('POST', path, body, options);
  }

  /** Sends a PUT. */
  put<T = Result>(path: string, body?: Body, options?: ForValue<T>): Observable<T>;
  /** The same, with the status and headers around the result. */
  put<T = Decoded>(
    path: string,
    body: Body | undefined,
    options: ForResponse<T>,
  ): Observable<RestResponse<T>>;
  put(path: string, body?: Body, options: ResultOptions = {}): Observable<unknown> {
    return this.#result('PUT', path, body, options);
  }

  /** Sends a PATCH, which is not retried unless `retry.methods` names it. */
  patch<T = Result>(path: string, body?: Body, options?: ForValue<T>): Observable<T>;
  /** The same, with the status and headers around the result. */
  patch<T = Decoded>(
    path: string,
    body: Body | undefined,
    options: ForResponse<T>,
  ): Observable<RestResponse<T>>;
  patch(path: string, body?: Body, options: ResultOptions = {}): Observable<unknown> {
    return this.#result('PATCH', path, body, options);
  }

  /** Sends a request with any method, and with its `body` among the options. */
  sendRequest<T = Result>(
    method: string,
    path: string,
    options?: ForValue<T> & BodyOptions<Body>,
  ): Observable<T>;
  /** The same, with the status and headers around the result. */
  sendRequest<T = Decoded>(
    method: string,
    path: string,
    options: ForResponse<T> & BodyOptions<Body>,
  ): Observable<RestResponse<T>>;
  sendRequest(
    method: string,
    path: string,
    options: ResultOptions & BodyOptions<Body> = {},
  ): Observable<unknown> {
    return this.#result(method, path, options?.body, options);
  }

  /** Emits a page, then follows its `Link: rel="next"` header, until a page has none. */
  pages<T = Result>(path: string, options?: ForValue<T> & PacedOptions): Observable<T>;
  /** The same, with the status and headers around the result. */
  pages<T = Decoded>(path: string, options: ForResponse<T> & PacedOptions): Observable<RestResponse<T>>;
  pages(path: string, options: ResultOptions & PacedOptions = {}): Observable<unknown> {
    return this.#run({ kind: 'whole', method: 'GET', path, options }, (call) => pages(call, options));
  }

  /** Emits the body chunk by chunk, ready for `ndjson()` or `sse()`. */
  stream(path: string, options: StreamOptions<Body> = {}): Observable<Uint8Array> {
    return this.#run(streamOrder('stream', path, options), (call) => stream(call, options));
  }

  /** Emits server-sent events, and reconnects where it left off until the server answers 204, or as `reconnect` says. */
  events(path: string, options: EventsOptions<Body> = {}): Observable<ServerSentEvent> {
    return this.#run(streamOrder('events', path, options), (call) => events(call, options));
  }

  #result(method: string, path: string, body: unknown, options: ResultOptions): Observable<unknown> {
    return this.#run({ kind: 'whole', method, path, body, options }, (call) =>
      result(call, call.url, options),
    );
  }

  #run<T>(order: Order, start: (call: Call) => Observable<T>): Observable<T> {
    return defer(() => {
      const call = prepare(this.#service, order);
      const { signal } = call.settings.init;
      return start(call).pipe(
        signal ? takeUntil(aborted(signal)) : identity,
        call.upload ? finalize(call.upload.close) : identity,
      );
    });
  }
}

function streamOrder(kind: Order['kind'], path: string, options: StreamOptions): Order {
  return { kind, method: options.method ?? 'GET', path, body: options.body, options };
}
