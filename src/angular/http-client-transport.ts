// Types only: loading @angular/common/http would need Angular's compiler or linker even where it is not used.
import type {
  HttpClient,
  HttpDownloadProgressEvent,
  HttpErrorResponse,
  HttpEvent,
  HttpEventType,
  HttpResponseBase,
} from '@angular/common/http';
import { TransferState } from '@angular/core';
import { catchError, defer, EMPTY, mergeMap, of, type Observable } from 'rxjs';
import { misuse } from '../injector/index.js';
import { BodyTooLargeError, tooLarge } from '../rest/errors.js';
import { hintsOf, PAGE } from '../rest/request/hints.js';
import { isOk } from '../rest/response/http-error.js';
import type { RestRequest, RestResponse, Transport } from '../rest/transport.js';
import { nameOf } from '../rest/url.js';
import { injectorOf, renderedPage } from './http-injector.js';
import { assertBuildable, optionsFor, urlFor } from './http-request.js';
import { headOf, ResponseReader } from './http-response.js';
import { TransferredHeaders } from './transferred-headers.js';

const SENT: HttpEventType.Sent = 0;
const UPLOAD_PROGRESS: HttpEventType.UploadProgress = 1;
const RESPONSE_HEADER: HttpEventType.ResponseHeader = 2;
const DOWNLOAD_PROGRESS: HttpEventType.DownloadProgress = 3;
const RESPONSE: HttpEventType.Response = 4;
/** The code of Angular's error for a body over its own limit. A production build gives it no message. */
const OVER_ANGULARS_LIMIT = -2825;

/**
 * Sends a REST client's requests through `HttpClient`, so that the app's interceptors and
 * `HttpTestingController` apply. A call's `meta.httpContext` becomes the request's `HttpContext`.
 *
 * @example
 * const api = new JsonClient('/api', { transport: httpClientTransport(inject(HttpClient)) });
 */
export function httpClientTransport(http: HttpClient): Transport {
  if (typeof http?.request !== 'function')
    throw misuse('httpClientTransport()', 'an HttpClient instance', http);
  const injector = injectorOf(http);
  const page = renderedPage(injector);
  const transferState = injector?.get(TransferState, null);
  const transport: Transport = (request) =>
    defer(() => {
      const { method } = request;
      const url = urlFor(request, page);
      const transferred = transferState ? new TransferredHeaders(transferState, method, url) : undefined;
      // On a POST, the option itself would turn the cache on.
      const transferCache = page && method !== 'POST' ? transferred?.option : undefined;
      const relay = new Relay(request, page, transferred);
      // No overload takes a response type that is chosen at run time.
      const events = http.request(method, url, { ...optionsFor(request), transferCache }) as Observable<
        HttpEvent<unknown>
      >;
      return events.pipe(
        mergeMap((event) => relay.event(event)),
        catchError((error: unknown) => of(relay.refusal(error))),
      );
    });
  return Object.assign(transport, { [PAGE]: page });
}

/** Translates the events of one request. An interceptor's `retry` can put several responses among them. */
class Relay {
  readonly #request: RestRequest;
  readonly #page: string | undefined;
  readonly #transferred: TransferredHeaders | undefined;
  #reader: ResponseReader | undefined;
  #wasSent = false;
  #hasFlowed = false;

  constructor(request: RestRequest, page: string | undefined, transferred: TransferredHeaders | undefined) {
    this.#request = request;
    this.#page = page;
    this.#transferred = transferred;
  }

  event(event: HttpEvent<unknown>): Observable<RestResponse> {
    switch (event.type) {
      case SENT:
        this.#wasSent = true;
        return EMPTY;
      case UPLOAD_PROGRESS:
        this.#report('upload', event.loaded, event.total);
        return EMPTY;
      case RESPONSE_HEADER:
        if (this.#hasFlowed) throw new Error('an HttpClient interceptor started the stream over');
        this.#reader = this.#open(event);
        return this.#flow('');
      case DOWNLOAD_PROGRESS:
        return this.#download(event);
      case RESPONSE:
        if (this.#page && this.#wasSent) this.#transferred?.save(headOf(event, this.#page).headers);
        return of(this.#finish(event, event.body));
      default:
        return EMPTY;
    }
  }

  /** Angular throws a status outside 2xx, where a transport has to emit it. */
  refusal(error: unknown): RestResponse {
    if (!isErrorResponse(error)) throw error;
    const body: unknown = error.error;
    if ((body as { code?: unknown } | null)?.code === OVER_ANGULARS_LIMIT && body instanceof Error) {
      throw new BodyTooLargeError(
        `${nameOf(this.#request)}: the body is over Angular's limit on a server, 1 MiB by default. Raise maxResponseBodySize in provideServerRendering() to read it.`,
        { cause: body },
      );
    }
    const isBody = !/Error|Event|Exception/.test(Object.prototype.toString.call(body));
    if (error.status >= 300 && !this.#hasFlowed) return this.#finish(error, isBody ? body : null);
    assertBuildable(this.#request);
    const hasReason = typeof (body as Partial<Error> | null)?.message === 'string';
    throw hasReason ? body : new Error('the connection failed or was blocked', { cause: error });
  }

  #download({ loaded, total, partialText = '' }: HttpDownloadProgressEvent): Observable<RestResponse> {
    const { maxBodyBytes } = hintsOf(this.#request);
    if (!this.#flows && loaded > maxBodyBytes)
      throw tooLarge(nameOf(this.#request), 'the body', maxBodyBytes);
    if (this.#reader) this.#reader.loaded = loaded;
    // The length of a compressed body says nothing of the bytes that come out of it.
    this.#report('download', loaded, this.#reader?.head.headers.has('content-encoding') ? undefined : total);
    return this.#flow(partialText);
  }

  get #flows(): boolean {
    return this.#request.stream && this.#reader !== undefined && isOk(this.#reader.head);
  }

  #flow(textSoFar: string): Observable<RestResponse> {
    if (!this.#reader || !this.#flows) return EMPTY;
    this.#hasFlowed = true;
    return of(this.#reader.read(textSoFar, false));
  }

  /** Unless chunks have gone out, the last word counts: an interceptor may have changed the response. */
  #finish(response: HttpResponseBase, body: unknown): RestResponse {
    const reader = (this.#hasFlowed && this.#reader) || this.#open(response);
    reader.loaded = this.#reader?.loaded;
    const last = reader.read(body, true);
    // A test's `flush({ why }, { status: 409 })` names no content type, and a refusal is decoded by that.
    if (!isOk(last) && !last.headers.has('content-type') && hintsOf(this.#request).text) {
      last.headers.set('content-type', 'application/json');
    }
    return last;
  }

  #open(response: HttpResponseBase): ResponseReader {
    const head = headOf(response, this.#page);
    if (!this.#wasSent) this.#transferred?.restore(head.headers);
    return new ResponseReader(head, this.#request);
  }

  #report(phase: 'upload' | 'download', loaded: number, total = 0): void {
    if (loaded > 0) this.#request.progress?.({ phase, loaded, total: total >= loaded ? total : undefined });
  }
}

function isErrorResponse(error: unknown): error is HttpErrorResponse {
  return (error as Partial<Error> | null | undefined)?.name === 'HttpErrorResponse';
}
