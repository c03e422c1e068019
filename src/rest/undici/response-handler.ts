import type { Dispatcher } from 'undici';
import type { BodyReader, Reply } from '../transports/relay.js';

type Chunk = Awaited<ReturnType<BodyReader['read']>>;
type Waiter<T> = { resolve(value: T): void; reject(error: unknown): void };

const READ_AHEAD_BYTES = 65_536;

/**
 * Turns what undici pushes into a reply that is pulled, so that no subscriber runs inside undici's parser.
 * It has the callbacks that undici 6 knows too, since `getGlobalDispatcher()` may give the one inside Node.
 */
export class ResponseHandler implements Dispatcher.DispatchHandler, BodyReader {
  readonly reply: Promise<Reply>;
  readonly #url: string;
  #head!: Waiter<Reply>;
  #reader: Waiter<Chunk> | undefined;
  readonly #chunks: Uint8Array[] = [];
  #queued = 0;
  #missing = Infinity;
  #paused = false;
  #ending: 'complete' | { error: Error } | undefined;
  #abort: ((reason: Error) => void) | undefined;
  #resume: (() => void) | undefined;

  constructor(url: string) {
    this.#url = url;
    this.reply = new Promise((resolve, reject) => (this.#head = { resolve, reject }));
  }

  onConnect(abort: (reason: Error) => void): void {
    this.#abort = abort;
    if (typeof this.#ending === 'object') abort(this.#ending.error);
  }

  onHeaders(status: number, raw: Buffer[], resume: () => void): boolean {
    if (status < 200) return true;
    const headers = new Headers();
    for (let at = 0; at < raw.length; at += 2) {
      const name = raw[at]?.toString('latin1') ?? '';
      // undici's interceptors give a list for a header that came several times.
      const values = raw[at + 1] as Buffer | Buffer[];
      for (const value of Array.isArray(values) ? values : [values])
        headers.append(name, value.toString('latin1'));
    }
    this.#missing = Number(headers.get('content-length') ?? Infinity);
    this.#resume = resume;
    this.#head.resolve({ status, headers, url: this.#url, reader: this });
    return true;
  }

  onData({ buffer, byteOffset, length }: Buffer): boolean {
    if (length > 0) this.#chunks.push(new Uint8Array(buffer, byteOffset, length));
    this.#queued += length;
    this.#missing -= length;
    this.#answer();
    // Paused on the last byte, undici would take the server's closing of the idle connection for a failure.
    this.#paused = this.#queued >= READ_AHEAD_BYTES && this.#missing !== 0;
    return !this.#paused;
  }

  onComplete(): void {
    this.#ending ??= 'complete';
    this.#answer();
  }

  onError(error: Error): void {
    this.#ending ??= { error };
    this.#head.reject(error);
    this.#answer();
  }

  read(): Promise<Chunk> {
    return new Promise((resolve, reject) => {
      this.#reader = { resolve, reject };
      this.#answer();
      if (!this.#paused || this.#chunks.length > 0) return;
      this.#paused = false;
      this.#resume?.();
    });
  }

  /** Closes the request, now or as soon as it has a connection. One that has ended keeps its connection. */
  cancel(): Promise<void> {
    if (!this.#ending) {
      const error = new Error('the request was cancelled');
      this.onError(error);
      this.#abort?.(error);
    }
    return Promise.resolve();
  }

  #answer(): void {
    const reader = this.#reader;
    if (!reader || (this.#chunks.length === 0 && !this.#ending)) return;
    this.#reader = undefined;
    const value = this.#chunks.shift();
    this.#queued -= value?.length ?? 0;
    if (value) reader.resolve({ value });
    else if (typeof this.#ending === 'object') reader.reject(this.#ending.error);
    else reader.resolve({ done: true });
  }
}
