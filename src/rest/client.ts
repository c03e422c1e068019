import type { Observable } from 'rxjs';
import { abortable } from './call/abortable.js';
import { events } from './call/events.js';
import { pages } from './call/pages.js';
import { result, type ResultOptions } from './call/result.js';
import { stream } from './call/stream.js';
import type { CallOptions, ClientOptions, StreamOptions } from './options.js';
import type { ServerSentEvent } from './processors/sse.js';
import { prepare, serviceFor, type Call, type Order, type Service } from './request/prepare.js';
import { lazily } from './steps.js';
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
 */
export abstract class Client<Result, Decoded, Body> {
  readonly #service: Service;

  protected constructor(baseUrl: string | URL, options: ClientOptions, json: boolean) {
    this.#service = serviceFor(baseUrl, options, json);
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
  delete<T = Result>(path: string, options?: ForValue<T>): Observable<T>;
  /** The same, with the status and headers around the result. */
  delete<T = Decoded>(path: string, options: ForResponse<T>): Observable<RestResponse<T>>;
  delete(path: string, options: ResultOptions = {}): Observable<unknown> {
    return this.#result('DELETE', path, undefined, options);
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

  /** Emits a page, then follows its `Link: rel="next"` header, until a page has none. */
  pages<T = Result>(path: string, options?: ForValue<T>): Observable<T>;
  /** The same, with the status and headers around the result. */
  pages<T = Decoded>(path: string, options: ForResponse<T>): Observable<RestResponse<T>>;
  pages(path: string, options: ResultOptions = {}): Observable<unknown> {
    return this.#run({ kind: 'whole', method: 'GET', path, options }, (call) => pages(call, options));
  }

  /** Emits the body chunk by chunk, ready for `ndjson()` or `sse()`. */
  stream(path: string, options: StreamOptions<Body> = {}): Observable<Uint8Array> {
    return this.#run(streamOrder('stream', path, options), stream);
  }

  /** Emits server-sent events, and reconnects where it left off until the server answers 204. */
  events(path: string, options: Omit<StreamOptions<Body>, 'retry'> = {}): Observable<ServerSentEvent> {
    return this.#run(streamOrder('events', path, options), events);
  }

  #result(method: string, path: string, body: unknown, options: ResultOptions): Observable<unknown> {
    return this.#run({ kind: 'whole', method, path, body, options }, (call) =>
      result(call, call.url, options),
    );
  }

  #run<T>(order: Order, start: (call: Call) => Observable<T>): Observable<T> {
    return lazily(() => {
      const call = prepare(this.#service, order);
      return abortable(start(call), call.settings.init.signal);
    });
  }
}

function streamOrder(kind: Order['kind'], path: string, options: StreamOptions): Order {
  return { kind, method: options.method?.toUpperCase() ?? 'GET', path, body: options.body, options };
}
