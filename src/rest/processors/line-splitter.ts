import { markedEncoding, unmarkedUtf16 } from '../../text/index.js';

const LF = 10;
const CR = 13;
const KEPT_CAPACITY = 1_048_576;

/** Hears each line without its ending. The bytes are only good until it returns. */
export type LineListener = (line: Uint8Array, utf16: string | undefined) => void;

/**
 * Cuts bytes into lines at LF, CRLF or CR, looking at each byte once. It comes before decoding so that
 * limits count bytes, and so that a bad byte spoils the same line wherever the chunks were split.
 */
export class LineSplitter {
  #buffer = new Uint8Array(0);
  #length = 0;
  #scanned = 0;
  #afterCr = false;
  #sniffed = false;
  #utf16: string | undefined;
  readonly #onLine: LineListener;

  constructor(onLine: LineListener) {
    this.#onLine = onLine;
  }

  /** How many bytes the unfinished line has so far. */
  get pending(): number {
    return this.#scanned;
  }

  /** Takes the next chunk. */
  push(chunk: Uint8Array): void {
    if (this.#length + chunk.length > this.#buffer.length) this.#resize(this.#length * 2 + chunk.length);
    this.#buffer.set(chunk, this.#length);
    this.#length += chunk.length;
    if (!this.#sniffed) {
      if (this.#length < 2) return;
      const start = this.#buffer.subarray(0, 2);
      this.#utf16 = markedEncoding(start) ?? unmarkedUtf16(start);
      this.#sniffed = true;
    }
    this.#scan();
  }

  /** Hands over a last line that had no ending. */
  end(): void {
    this.#scan();
    if (this.#length > 0) this.#onLine(this.#buffer.subarray(0, this.#length), this.#utf16);
  }

  #scan(): void {
    const buffer = this.#buffer;
    const width = this.#utf16 ? 2 : 1;
    const low = this.#utf16 === 'utf-16be' ? 1 : 0;
    const last = this.#length - width;
    let start = 0;
    let at = this.#scanned;
    for (; at <= last; at += width) {
      const byte = buffer[at + low];
      if ((byte !== LF && byte !== CR) || (width === 2 && buffer[at + 1 - low] !== 0)) continue;
      const endsCrlf = byte === LF && at === start && this.#afterCr;
      if (!endsCrlf) this.#onLine(buffer.subarray(start, at), this.#utf16);
      this.#afterCr = byte === CR;
      start = at + width;
    }
    this.#scanned = at - start;
    if (start === 0) return;
    buffer.copyWithin(0, start, this.#length);
    this.#length -= start;
    if (buffer.length > KEPT_CAPACITY) this.#resize(this.#length);
  }

  #resize(capacity: number): void {
    const resized = new Uint8Array(capacity);
    resized.set(this.#buffer.subarray(0, this.#length));
    this.#buffer = resized;
  }
}
