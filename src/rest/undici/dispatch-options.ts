import type { Readable } from 'node:stream';
import type { Dispatcher } from 'undici';
import { kindOf } from '../request/kind-of.js';
import type { RestRequest } from '../transport.js';
import type { Hop } from '../transports/redirects.js';

const PROGRESS_STEP = 65_536;

/** What `dispatch` needs to send one request, with the headers that `fetch` would add. */
export function dispatchOptions(hop: Hop, { init, progress }: RestRequest): Dispatcher.DispatchOptions {
  const { origin, pathname, search } = new URL(hop.url);
  const headers: Record<string, string> = {
    accept: '*/*',
    'user-agent': 'node',
    // Part of a compressed body could not be read.
    'accept-encoding': 'range' in hop.headers ? 'identity' : 'gzip, deflate, br',
    ...hop.headers,
  };
  if (init.cache === 'no-store') {
    headers.pragma ??= 'no-cache';
    headers['cache-control'] ??= 'no-cache';
  }
  return {
    origin,
    path: pathname + search,
    method: hop.method.toUpperCase(),
    headers,
    body: bodyOf(hop, headers, progress),
  };
}

/** undici 7 does not know the `FormData` of Node, so the platform encodes it. */
export async function withEncodedForm(hop: Hop): Promise<Hop> {
  const encoded = new Response(hop.body as FormData);
  const headers = { ...hop.headers, 'content-type': encoded.headers.get('content-type') ?? '' };
  return { ...hop, headers, body: new Uint8Array(await encoded.arrayBuffer()) };
}

/** The body in a form that undici takes. It adds the body's type and length to `headers`. */
function bodyOf(
  { body, bodyStream }: Hop,
  headers: Record<string, string>,
  progress: RestRequest['progress'],
) {
  if (bodyStream) return counted(bodyStream, Number(headers['content-length']) || undefined, progress);
  if (body === undefined) return undefined;

  const kind = kindOf(body);
  if (kind === 'Blob' || kind === 'File') {
    const blob = body as Blob;
    if (blob.type) headers['content-type'] ??= blob.type;
    headers['content-length'] ??= String(blob.size);
    return counted(blob.stream(), blob.size, progress);
  }
  if (kind === 'String') headers['content-type'] ??= 'text/plain;charset=UTF-8';
  if (kind === 'URLSearchParams')
    headers['content-type'] ??= 'application/x-www-form-urlencoded;charset=UTF-8';
  const bytes = ArrayBuffer.isView(body) ? body : Buffer.from((body as string | URLSearchParams).toString());
  if (!progress) return bytes;
  headers['content-length'] ??= String(bytes.length);
  return counted(slices(bytes), bytes.length, progress);
}

function* slices(bytes: Uint8Array): Iterable<Uint8Array> {
  for (let at = 0; at < bytes.length; at += PROGRESS_STEP) yield bytes.subarray(at, at + PROGRESS_STEP);
}

/** undici asks for a chunk once the socket has taken the one before, which is when that one is reported. */
function counted(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  total: number | undefined,
  progress: RestRequest['progress'],
): Readable {
  async function* reporting() {
    let loaded = 0;
    for await (const chunk of chunks) {
      yield chunk;
      progress?.({ phase: 'upload', loaded: (loaded += chunk.length), total });
    }
  }
  // Its documentation allows any async iterable, where its types name only Readable.
  return reporting() as unknown as Readable;
}
