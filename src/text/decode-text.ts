import { markedEncoding } from './byte-order-mark.js';
import { EncodingError } from './encoding-error.js';

/**
 * Turns bytes into text, and never into replacement characters. A byte-order mark decides the
 * encoding and is dropped. Otherwise the first of `charsets` that fits is used, or UTF-8 if none is given.
 *
 * @throws {EncodingError} if nothing fits, with a message like `not valid utf-8 (line 3)`.
 */
export function decodeText(bytes: Uint8Array, ...charsets: (string | undefined)[]): string {
  const marked = markedEncoding(bytes);
  const candidates = marked ? [marked] : charsets.filter((charset) => charset !== undefined);
  if (candidates.length === 0) candidates.push('utf-8');

  let cause: unknown;
  for (const charset of candidates) {
    try {
      return decode(bytes, charset, true);
    } catch (error) {
      cause = error;
    }
  }
  const faults = [...new Set(candidates)].map((charset) => describeFault(bytes, charset));
  throw new EncodingError(faults.join(', and '), { cause });
}

function decode(bytes: Uint8Array, charset: string, fatal: boolean): string {
  const decoder = new TextDecoder(charset, { fatal });
  if (decoder.encoding === 'utf-8') return decoder.decode(bytes);
  // Node 20 reads windows-1252 as Latin-1 unless it is streaming.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

function describeFault(bytes: Uint8Array, charset: string): string {
  let text: string;
  try {
    text = decode(bytes, charset, false);
  } catch {
    return `in the unsupported charset "${charset}"`;
  }
  const fault = text.indexOf('\ufffd');
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < fault; at = text.indexOf('\n', at + 1)) line++;
  return `not valid ${charset}${line > 1 ? ` (line ${line})` : ''}`;
}
