/**
 * The encoding that a leading byte-order mark names. UTF-32 cannot be decoded, but is told apart so
 * that its little-endian mark is not taken for that of UTF-16.
 */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  const [a, b, c, d] = [bytes[0], bytes[1], bytes[2], bytes[3]];
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8';
  if (a === 0xff && b === 0xfe) return c === 0 && d === 0 ? 'utf-32le' : 'utf-16le';
  if (a === 0xfe && b === 0xff) return 'utf-16be';
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) return 'utf-32be';
  return undefined;
}

/**
 * The byte order of UTF-16 that has no mark. It holds only for formats that begin with an ASCII
 * character and forbid NUL, as JSON and XML do.
 */
export function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0 && bytes[1]) return 'utf-16be';
  if (bytes[0] && bytes[1] === 0) return 'utf-16le';
  return undefined;
}
