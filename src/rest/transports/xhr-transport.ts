import { Observable } from 'rxjs';
import { tooLarge } from '../errors.js';
import { hintsOf } from '../request/hints.js';
import type { RestRequest, RestResponse, Transport } from '../transport.js';
import { nameOf } from '../url.js';
import { fetchTransport } from './fetch-transport.js';

/**
 * Sends requests with `XMLHttpRequest`, which also reports upload progress. What that cannot do goes to
 * `fetch`: streams, any `init` beyond `credentials: 'include'`, and everything outside a browser.
 */
export function xhrTransport(): Transport {
  const fallback = fetchTransport();
  const send: Transport = (request) => (suitsXhr(request) ? sendByXhr(request) : fallback(request));
  return Object.assign(send, { bodyStream: true });
}

function suitsXhr({ method, stream, bodyStream, init }: RestRequest): boolean {
  const honoured = ([name, value]: [string, unknown]) =>
    value === undefined ||
    name === 'signal' ||
    (name === 'credentials' && (value === 'include' || value === 'same-origin'));
  // Both refuse these methods, and the refusal of fetch is told from a network error.
  if (stream || bodyStream || /^(CONNECT|TRAC[EK])$/.test(method)) return false;
  return typeof XMLHttpRequest === 'function' && Object.entries(init).every(honoured);
}

function sendByXhr(request: RestRequest): Observable<RestResponse> {
  return new Observable((subscriber) => {
    const { method, url, headers, body, init, progress } = request;
    const { maxBodyBytes } = hintsOf(request);
    const xhr = new XMLHttpRequest();
    xhr.open(method, url);
    xhr.responseType = 'arraybuffer';
    xhr.withCredentials = init.credentials === 'include';
    for (const [name, value] of Object.entries(headers)) xhr.setRequestHeader(name, value);

    const report = (phase: 'upload' | 'download', { loaded, total }: ProgressEvent) => {
      if (loaded > 0) progress?.({ phase, loaded, total: total >= loaded ? total : undefined });
    };
    const emit = (bytes: Uint8Array) =>
      subscriber.next({ status: xhr.status, headers: headersOf(xhr), url: xhr.responseURL, body: bytes });

    // Merely listening to the upload costs a CORS preflight.
    if (progress && body !== undefined) xhr.upload.onprogress = (event) => report('upload', event);
    xhr.onreadystatechange = () => xhr.readyState === xhr.HEADERS_RECEIVED && emit(new Uint8Array(0));
    xhr.onprogress = (event) => {
      if (event.loaded > maxBodyBytes) subscriber.error(tooLarge(nameOf(request), 'the body', maxBodyBytes));
      else report('download', event);
    };
    xhr.onload = () => {
      emit(new Uint8Array(xhr.response as ArrayBuffer));
      subscriber.complete();
    };
    xhr.onerror = xhr.onabort = () => subscriber.error(new Error('the connection failed or was blocked'));
    xhr.send(body as XMLHttpRequestBodyInit | undefined);
    return () => xhr.abort();
  });
}

function headersOf(xhr: XMLHttpRequest): Headers {
  const headers = new Headers();
  for (const line of xhr.getAllResponseHeaders().split('\r\n')) {
    const colon = line.indexOf(':');
    if (colon > 0) headers.append(line.slice(0, colon), line.slice(colon + 1));
  }
  return headers;
}
