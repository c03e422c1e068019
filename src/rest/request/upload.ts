import { noop } from 'rxjs';
import { messageOf } from '../../text/index.js';
import { RestError } from '../errors.js';
import { bytesOf, type BodySource } from './body.js';
import { kindOf } from './kind-of.js';

/** A streamed body, and how to release its source when the call is over, however much was read. */
export type Upload = { stream: ReadableStream<Uint8Array>; close: () => void };

type Reader = { read(): Promise<{ done?: boolean; value?: unknown }>; cancel(): Promise<unknown> };
type NodeStream = {
  readableEnded?: boolean;
  httpVersion?: string;
  on?(event: string, listener: () => void): void;
  destroy?(): void;
};

const opened = /* @__PURE__ */ new WeakSet<object>();
const failures = /* @__PURE__ */ new WeakMap<object, RestError>();

/** Why an upload's source could not be read. A transport may report that as a mere network error. */
export function failureOf(stream: object | undefined): RestError | undefined {
  return stream && failures.get(stream);
}

/** Takes over a source of bytes or text for the request `subject`. Nothing is read until the transport asks. */
export function openUpload(source: BodySource, subject: string): Upload {
  // What is left of it would pass for the whole.
  if (opened.has(source) || (source as NodeStream).readableEnded) {
    throw new Error(
      'its body is a stream that was used already. Make a new one for each subscription, with defer',
    );
  }
  const reader = 'getReader' in source ? source.getReader() : readerOf(source);
  opened.add(source);
  let closed = false;
  const close = () => {
    closed = true;
    // The call has its outcome by now, and a source that failed only says so again.
    reader.cancel().catch(noop);
  };

  async function pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    try {
      const { done, value } = await reader.read();
      // A source that was cancelled seems to end, and a server must not take that for the whole body.
      if (closed) throw new Error('the call is over');
      if (done) return controller.close();
      const bytes = typeof value === 'string' ? new TextEncoder().encode(value) : bytesOf(value);
      if (!bytes) throw new Error(`a chunk is ${kindOf(value)}, not bytes or a string`);
      controller.enqueue(bytes);
    } catch (cause) {
      if (!closed)
        failures.set(
          stream,
          new RestError(`${subject} could not read its body: ${messageOf(cause)}.`, { cause }),
        );
      throw failureOf(stream) ?? cause;
    }
  }
  const stream = new ReadableStream({ pull, cancel: close }, { highWaterMark: 0 });
  return { stream, close };
}

function readerOf(source: AsyncIterable<unknown> & NodeStream): Reader {
  // A file that fails to open before it is read would end the process. The first read gives that error.
  source.on?.('error', noop);
  const iterator = source[Symbol.asyncIterator]();
  return {
    read: () => iterator.next(),
    async cancel() {
      // A Node stream's iterator closes it only between reads. A server's request is left able to answer.
      if (!source.httpVersion) source.destroy?.();
      await iterator.return?.();
    },
  };
}
