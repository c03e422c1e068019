import { readParameters } from './parameters.js';

/** A content type without its parameters, in lower case. It is empty if the server gave none. */
export function mediaTypeOf(headers: Headers): string {
  return (/^[^;,]*/.exec(headers.get('content-type') ?? '')?.[0] ?? '').trim().toLowerCase();
}

/** The charset that a content type declares. */
export function charsetOf(headers: Headers | undefined): string | undefined {
  const type = headers?.get('content-type') ?? '';
  const start = type.indexOf(';');
  return (start >= 0 && readParameters(type, start).values.get('charset')) || undefined;
}
