import { decodeText, unmarkedUtf16, messageOf } from '../../text/index.js';
import { DecodeError } from '../errors.js';
import { charsetOf, mediaTypeOf } from './media-type.js';
import type { Provenance } from './provenance.js';

const EXCERPT_LENGTH = 100;

/** Reads bytes by their mark, the declared charset or as UTF-8, in that order. */
export function readText(bytes: Uint8Array, from: Provenance): string {
  return decode(bytes, [charsetOf(from.response?.headers), 'utf-8'], from, 'the body');
}

/** Reads a whole JSON body. An empty one is `null`. */
export function readJson(bytes: Uint8Array, from: Provenance): unknown {
  const charsets = jsonCharsets(bytes, unmarkedUtf16(bytes), charsetOf(from.response?.headers));
  const text = decode(bytes, charsets, from, 'the body');
  return text === '' ? null : parse(text, from, 'the body');
}

/**
 * The charsets to try on JSON, where `wide` is the UTF-16 that the start of its body shows, if any. Servers
 * often declare a legacy charset over what is really UTF-8.
 */
export function jsonCharsets(
  bytes: Uint8Array,
  wide: string | undefined,
  declared: string | undefined,
): (string | undefined)[] {
  // UTF-16 and ISO-2022-JP can pass for UTF-8, but only with a NUL or an ESC, which JSON forbids.
  if (wide) return [wide];
  if (declared === undefined || /^utf-16/i.test(declared)) return ['utf-8'];
  return /2022/.test(declared) && bytes.includes(0x1b) ? [declared] : ['utf-8', declared];
}

/** Turns the bytes of `part` into text, or throws a `DecodeError`. */
export function decode(
  bytes: Uint8Array,
  charsets: (string | undefined)[],
  from: Provenance,
  part: string,
): string {
  try {
    return decodeText(bytes, ...charsets);
  } catch (cause) {
    throw new DecodeError(`${answerOf(from)}: ${part} is ${messageOf(cause)}.`, { cause });
  }
}

/** Parses the text of `part`, or throws a `DecodeError`. */
export function parse(text: string, from: Provenance, part: string): unknown {
  const { parseJson = JSON.parse } = from;
  try {
    return parseJson(text);
  } catch (cause) {
    const start = text.slice(0, EXCERPT_LENGTH).replace(/[\s\p{Cc}]+/gu, ' ');
    const excerpt = text.length > EXCERPT_LENGTH ? `${start}…` : start;
    throw new DecodeError(`${answerOf(from)}: ${part} is not JSON: ${excerpt}`, { cause });
  }
}

/** Names a request with the status and content type of its answer. */
export function answerOf({ subject, response }: Provenance): string {
  if (!response) return subject;
  return `${subject} answered ${response.status} (${mediaTypeOf(response.headers) || 'no content type'})`;
}
