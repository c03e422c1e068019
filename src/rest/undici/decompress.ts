import { pipeline, Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate, createInflateRaw } from 'node:zlib';
import { noop } from 'rxjs';
import type { BodyReader, Reply } from '../transports/relay.js';

type Chunks = AsyncGenerator<Uint8Array, void>;
type Decoder = (firstByte: number) => Transform;

// As in fetch. Each coding costs a decoder's memory, and a server could list thousands.
const MOST_CODINGS = 5;

const DECODERS = new Map<string, Decoder>([
  ['gzip', () => createGunzip()],
  ['x-gzip', () => createGunzip()],
  ['br', () => createBrotliDecompress()],
  // Some servers leave out the zlib header, whose low bits name the method 8.
  ['deflate', (firstByte) => ((firstByte & 0x0f) === 8 ? createInflate() : createInflateRaw())],
]);

/** Undoes a reply's `content-encoding`, no faster than it is read. As in `fetch`, an unknown one is left alone. */
export function decompressed(reply: Reply): Reply {
  const { reader } = reply;
  const codings = reply.headers.get('content-encoding')?.toLowerCase().split(',');
  if (!reader || !codings) return reply;
  if (codings.length > MOST_CODINGS) throw new Error(`more than ${MOST_CODINGS} content encodings`);
  const decoders = codings.map((coding) => DECODERS.get(coding.trim()));
  if (!decoders.every((decoder) => decoder !== undefined)) return reply;

  const chunks = decoders.reduceRight(decoded, chunksOf(reader));
  return { ...reply, reader: { read: () => chunks.next(), cancel: () => reader.cancel() } };
}

async function* chunksOf(reader: BodyReader): Chunks {
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) yield chunk.value;
}

async function* decoded(chunks: Chunks, makeDecoder: Decoder): Chunks {
  const first = await chunks.next();
  // A HEAD or a 304 names the coding of a body that it does not have.
  if (first.done) return;
  const decoder = makeDecoder(first.value[0] ?? 0);
  decoder.write(first.value);
  // A failure on either side destroys the decoder, and so is thrown by the loop.
  pipeline(Readable.from(chunks, { highWaterMark: 1 }), decoder, noop);
  for await (const { buffer, byteOffset, length } of decoder as AsyncIterable<Buffer>) {
    yield new Uint8Array(buffer, byteOffset, length);
  }
}
