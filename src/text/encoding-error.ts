/** Bytes are not text in any encoding that they could be in. The caller adds whose bytes they are. */
export class EncodingError extends Error {
  override readonly name = 'EncodingError';
}
