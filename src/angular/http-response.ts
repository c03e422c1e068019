import type { HttpResponseBase } from '@angular/common/http';
import { DecodeError } from '../rest/errors.js';
import { kindOf } from '../rest/request/kind-of.js';
import { hintsOf } from '../rest/request/hints.js';
import { charsetOf, mediaTypeOf } from '../rest/response/media-type.js';
import type { RestRequest, RestResponse } from '../rest/transport.js';
import { nameOf } from '../rest/url.js';
import { wantsText } from './http-request.js';
import { MislabelledText } from './mislabelled-text.js';

const REPLACEMENT = '\ufffd';

/** Turns what Angular gives of one response back into bytes. */
export class ResponseReader {
  /** How many bytes Angular says have come, if it has said. */
  loaded: number | undefined;
  readonly head: RestResponse;
  readonly #subject: string;
  readonly #encoder = new TextEncoder();
  /** Set if the body is declared in a legacy charset, in a format where UTF-8 comes first. */
  readonly #mislabelled: MislabelledText | undefined;
  #characters = 0;
  #bytes = 0;
  #replacements = 0;

  constructor(head: RestResponse, request: RestRequest) {
    const { headers } = head;
    const type = headers.get('content-type');
    if (wantsText(request) && type) {
      if (hintsOf(request).text || /json|event-stream/.test(mediaTypeOf(headers)))
        this.#mislabelled = MislabelledText.under(charsetOf(headers));
      // Text is handed on as UTF-8, whatever it came as.
      headers.set('content-type', type.replace(/(;\s*charset=)(?!"?utf-8)[^;]+/i, '$1utf-8'));
    }
    this.head = head;
    this.#subject = nameOf(request);
  }

  /** The part of the body so far that has not been read yet. */
  read(body: unknown, isLast: boolean): RestResponse {
    return { ...this.head, body: this.#bytesOf(body, isLast) };
  }

  #bytesOf(body: unknown, isLast: boolean): Uint8Array {
    if (typeof body === 'string') return this.#encode(body, isLast);
    if (kindOf(body) === 'ArrayBuffer') return new Uint8Array(body as ArrayBuffer);
    if (ArrayBuffer.isView(body)) return new Uint8Array(body.buffer, body.byteOffset, body.byteLength);
    if (kindOf(body) === 'Blob') throw new Error('an HttpClient interceptor answered with a Blob');
    // An interceptor that answers by itself gives a value, whatever was asked for.
    return this.#encode(body === null || body === undefined ? '' : JSON.stringify(body), isLast);
  }

  #encode(textSoFar: string, isLast: boolean): Uint8Array {
    const text = textSoFar.slice(this.#characters);
    const bytes = this.#encoder.encode(text);
    this.#characters = textSoFar.length;
    this.#bytes += bytes.length;
    this.#replacements += text.split(REPLACEMENT).length - 1;
    // The status of a refusal is the news, whatever its body.
    if (this.head.status < 300 && this.#wasDamaged) {
      throw new DecodeError(
        `${this.#subject}: the body is not UTF-8, and HttpClient gave it as text. Read it whole with a RestClient, or use fetchTransport().`,
      );
    }
    if (!this.#mislabelled) return bytes;
    // Angular 21's fetch backend ignores the charset.
    if (this.#bytes === this.loaded && bytes.length > text.length) this.#mislabelled.stop();
    return this.#encoder.encode(this.#mislabelled.repair(text, isLast));
  }

  /** A replacement character that the server sent is three bytes long. One that a decoder made was shorter. */
  get #wasDamaged(): boolean {
    // No legacy charset has one to send.
    if (this.#mislabelled && this.loaded !== undefined && this.#bytes > this.loaded && this.#replacements > 0)
      return true;
    const growth = this.#bytes - (this.loaded ?? Infinity);
    return growth > 0 && growth <= 2 * this.#replacements;
  }
}

/** The status, headers and URL of a response. One from the transfer cache has a relative URL. */
export function headOf(response: HttpResponseBase, page: string | undefined): RestResponse {
  const headers = new Headers();
  for (const name of response.headers.keys()) {
    for (const value of response.headers.getAll(name) ?? []) headers.append(name, value);
  }
  const url = response.url && page ? new URL(response.url, page).href : (response.url ?? '');
  return { status: response.status, headers, url, body: new Uint8Array(0) };
}
