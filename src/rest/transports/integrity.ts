import { tooLarge } from '../errors.js';
import { hintsOf } from '../request/hints.js';
import type { RestRequest } from '../transport.js';
import { nameOf } from '../url.js';
import type { Reply } from './relay.js';

/**
 * Holds a body back until it matches `init.integrity` (Subresource Integrity). Left to `fetch`, the check
 * would fall on each redirect that is followed by hand.
 */
export async function verified(reply: Reply, request: RestRequest): Promise<Reply> {
  const hashes = [...String(request.init.integrity).matchAll(/(?:^|\s)sha(256|384|512)-([^\s?]*)/gi)];
  if (hashes.length === 0) return reply;
  const limit = request.stream ? Infinity : hintsOf(request).maxBodyBytes;
  const chunks: Uint8Array[] = [];
  for (let chunk, size = 0; (chunk = await reply.reader?.read()) && !chunk.done; chunks.push(chunk.value)) {
    if ((size += chunk.value.length) > limit) throw tooLarge(nameOf(request), 'the body', limit);
  }

  // The DOM types refuse a Uint8Array unless they know that its buffer is not shared.
  const body = new Blob(chunks as BlobPart[]);
  const strongest = Math.max(...hashes.map(([, bits]) => Number(bits)));
  const digest = await crypto.subtle.digest(`SHA-${strongest}`, await body.arrayBuffer());
  const actual = plain(btoa(String.fromCharCode(...new Uint8Array(digest))));
  if (!hashes.some(([, , expected = '']) => plain(expected) === actual))
    throw new Error('integrity mismatch');
  return { ...reply, reader: body.stream().getReader() };
}

/** Base64 in its URL form and without padding, since either form may be given. */
function plain(base64: string): string {
  return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}
