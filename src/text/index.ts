export { markedEncoding, unmarkedUtf16 } from './byte-order-mark.js';
export { decodeText } from './decode-text.js';
export { EncodingError } from './encoding-error.js';
export { messageOf } from './message-of.js';
