import type { HttpResponseBase } from '@angular/common/http';
import { DecodeError } from '../rest/errors.js';
import { kindOf } from '../rest/request/kind-of.js';
import type { RestResponse } from '../rest/transport.js';

const REPLACEMENT = '\ufffd';

/** Turns what Angular gives of one response back into bytes. */
export class ResponseReader {
  /** How many bytes Angular says have come, if it has said. */
  loaded: number | undefined;
  readonly head: RestResponse;
  readonly #subject: string;
  readonly #encoder = new TextEncoder();
  #characters = 0;
  #bytes = 0;
  #replacements = 0;

  constructor(response: HttpResponseBase, subject: string, isText: boolean) {
    const headers = new Headers();
    for (const name of response.headers.keys()) {
      for (const value of response.headers.getAll(name) ?? []) headers.append(name, value);
    }
    const type = headers.get('content-type');
    // Text is handed on as UTF-8, whatever it came as.
    if (isText && type)
      headers.set('content-type', type.replace(/(;\s*charset=)(?!"?utf-8)[^;]+/i, '$1utf-8'));
    this.head = { status: response.status, headers, url: response.url ?? '', body: new Uint8Array(0) };
    this.#subject = subject;
  }

  /** The part of the body so far that has not been read yet. */
  read(body: unknown): RestResponse {
    return { ...this.head, body: this.#bytesOf(body) };
  }

  #bytesOf(body: unknown): Uint8Array {
    if (typeof body === 'string') return this.#encode(body);
    if (kindOf(body) === 'ArrayBuffer') return new Uint8Array(body as ArrayBuffer);
    if (ArrayBuffer.isView(body)) return new Uint8Array(body.buffer, body.byteOffset, body.byteLength);
    if (kindOf(body) === 'Blob') throw new Error('an HttpClient interceptor answered with a Blob');
    // An interceptor that answers by itself gives a value, whatever was asked for.
    return this.#encode(body === null || body === undefined ? '' : JSON.stringify(body));
  }

  #encode(textSoFar: string): Uint8Array {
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
    return bytes;
  }

  /** A replacement character that the server sent is three bytes long. One that a decoder made was shorter. */
  get #wasDamaged(): boolean {
    const growth = this.#bytes - (this.loaded ?? Infinity);
    return growth > 0 && growth <= 2 * this.#replacements;
  }
}
