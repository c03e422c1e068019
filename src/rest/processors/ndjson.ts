import type { OperatorFunction } from 'rxjs';
import { decode, jsonCharsets, parse } from '../response/decode.js';
import { charsetOf } from '../response/media-type.js';
import type { RestResponse } from '../transport.js';
import { byLine, type LineOptions } from './by-line.js';

/**
 * Emits the value on each line of newline-delimited JSON, wherever the chunks split. Blank lines are
 * skipped, and a malformed line is a `DecodeError` that gives its number. `T` is taken on trust.
 *
 * @example
 * api.stream('/orders/export').pipe(ndjson(), validate(Order));
 */
export function ndjson<T = unknown>(
  options: LineOptions = {},
): OperatorFunction<Uint8Array | RestResponse, T> {
  return byLine(options, (emit, from) => {
    const declared = charsetOf(from.response?.headers);
    let number = 0;
    return (line, utf16) => {
      const part = `line ${++number}`;
      const text = decode(line, jsonCharsets(line, utf16, declared), from, part);
      if (text.trim()) emit(parse(text, from, part) as T);
    };
  });
}
