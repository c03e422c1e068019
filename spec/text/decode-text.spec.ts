import { describe, expect, it } from '@jest/globals';
import { decodeText, EncodingError, unmarkedUtf16 } from '../../src/text/index.js';

const sample = 'café € 😀';
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('decodeText', () => {
  it('reads UTF-8 when no charset is given', () => {
    expect(decodeText(Buffer.from(sample))).toBe(sample);
    expect(decodeText(Buffer.from(sample), undefined)).toBe(sample);
    expect(decodeText(new Uint8Array())).toBe('');
  });

  it.each([
    ['UTF-8', Buffer.from(`\ufeff${sample}`)],
    ['UTF-16LE', utf16(`\ufeff${sample}`)],
    ['UTF-16BE', utf16(`\ufeff${sample}`).swap16()],
  ])('lets a %s mark overrule the charset, and drops it', (_name, bytes) => {
    expect(decodeText(bytes, 'windows-1252')).toBe(sample);
  });

  it.each([
    ['windows-1252', [0x80, 0x93, 0xe9], '€“é'],
    ['ISO-8859-1', [0x80, 0xe9], '€é'],
    ['shift_jis', [0x93, 0xfa, 0x96, 0x7b], '日本'],
  ])('reads %s', (charset, bytes, text) => {
    expect(decodeText(Uint8Array.from(bytes), charset)).toBe(text);
  });

  it('takes the first charset that fits', () => {
    expect(decodeText(Buffer.from('é'), 'utf-8', 'latin1')).toBe('é');
    expect(decodeText(Uint8Array.of(0xe9), 'utf-8', 'latin1')).toBe('é');
  });

  it.each([
    ['bad UTF-8', Buffer.from('a\nb\ncaf\xe9!', 'latin1'), [], 'not valid utf-8 (line 3)'],
    ['half a character', utf16('\ufeffab').subarray(0, 5), [], 'not valid utf-16le'],
    ['UTF-32', Uint8Array.of(0xff, 0xfe, 0, 0, 65, 0, 0, 0), [], 'in the unsupported charset "utf-32le"'],
    [
      'each charset',
      Uint8Array.of(0xe9),
      ['utf-8', 'x'],
      'not valid utf-8, and in the unsupported charset "x"',
    ],
  ])('names the fault in %s', (_name, bytes, charsets, message) => {
    const decode = () => decodeText(bytes, ...charsets);
    expect(decode).toThrow(EncodingError);
    expect(decode).toThrow(message);
  });
});

describe('unmarkedUtf16', () => {
  it('tells the byte order from a leading ASCII character', () => {
    expect(unmarkedUtf16(utf16('<a'))).toBe('utf-16le');
    expect(unmarkedUtf16(utf16('<a').swap16())).toBe('utf-16be');
    expect(unmarkedUtf16(Buffer.from('<a'))).toBeUndefined();
    expect(unmarkedUtf16(Buffer.from('1'))).toBeUndefined();
  });
});
