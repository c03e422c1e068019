import { misuse } from '../../injector/index.js';
import { decodeText, EncodingError, unmarkedUtf16 } from '../../text/index.js';
import { DefinitionError } from './definition-error.js';
import type { Source } from './problems.js';

/** The content of a file. Bytes are better than text, as their encoding is then found and checked. */
export type FileContent = string | ArrayBuffer | ArrayBufferView;

const MAX_BYTES = 16 * 1024 * 1024;
const DECLARED = /^\s*(?:<\?xml\s[^>]*?\bencoding\s*=\s*|@charset\s+)["']([^"']+)["']/;
const ONE_BYTE_LATIN = /^(?:iso-?8859|windows-125|cp125|latin|us-ascii|ascii)/i;

/** Turns a file into text, or throws a `DefinitionError` that says why it is none. */
export function readSource(content: FileContent, file: string, order: number): Source {
  const fail = (message: string, line = 1, column = 1) =>
    new DefinitionError([{ file, line, column, message }]);
  const given = typeof content === 'string' ? content : bytesOf(content);
  if (isTooLarge(given)) throw fail('The file is larger than the limit of 16 MiB.');

  let text: string;
  try {
    text = typeof given === 'string' ? given : decodeText(given, ...charsetsOf(given));
  } catch (error) {
    if (!(error instanceof EncodingError)) throw error;
    const line = Number(/\(line (\d+)\)/.exec(error.message)?.[1] ?? 1);
    throw fail(`The file is ${error.message}. Save it as UTF-8, or declare its encoding at the top.`, line);
  }
  text = text.replace(/^\ufeff+/, '').replace(/\r\n?/g, '\n');

  const damage = typeof given === 'string' ? text.search(/[\0\ufffd]/) : -1;
  if (damage >= 0) {
    const lines = text.slice(0, damage).split('\n');
    const message = 'The text was read in the wrong encoding. Pass load() the bytes of the file instead.';
    throw fail(message, lines.length, (lines.at(-1) ?? '').length + 1);
  }
  return { file, text, order };
}

function bytesOf(content: unknown): Uint8Array {
  if (ArrayBuffer.isView(content))
    return new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
  // Not instanceof, as the buffer may come from another realm.
  if (Object.prototype.toString.call(content) === '[object ArrayBuffer]') {
    return new Uint8Array(content as ArrayBuffer);
  }
  throw misuse('spawner.load()', "a file's text or bytes", content);
}

function isTooLarge(content: string | Uint8Array): boolean {
  if (content.length > MAX_BYTES) return true;
  const mayBe = typeof content === 'string' && content.length * 3 > MAX_BYTES;
  return mayBe && new TextEncoder().encode(content).length > MAX_BYTES;
}

function charsetsOf(bytes: Uint8Array): string[] {
  const wide = unmarkedUtf16(bytes);
  if (wide) return [wide];
  const declared = DECLARED.exec(String.fromCharCode(...bytes.subarray(0, 1024)))?.[1];
  // A declaration that could be read byte by byte is not in UTF-16, whatever it says.
  if (declared === undefined || /^utf-?16/i.test(declared)) return ['utf-8'];
  // Editors save as UTF-8 and leave the old declaration. Accented text in these is never valid UTF-8 by chance.
  return ONE_BYTE_LATIN.test(declared) ? ['utf-8', declared] : [declared];
}
