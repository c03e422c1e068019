import { isObservable } from 'rxjs';
import { isThenable } from '../../operators/index.js';
import { messageOf } from '../../text/index.js';
import type { SharedOptions } from '../options.js';
import type { RestRequest } from '../transport.js';
import { kindOf } from './kind-of.js';

/** A body that is read while it is sent. */
export type BodySource = ReadableStream<Uint8Array | string> | AsyncIterable<Uint8Array | string>;

/** A body that is sent as it is. */
export type RawBody = string | ArrayBuffer | ArrayBufferView | Blob | FormData | URLSearchParams | BodySource;

type Encoded = { body?: RestRequest['body']; source?: BodySource; type?: string };
type Stringify = SharedOptions['stringifyJson'];

/** What to send for a value, and its content type unless the platform knows better. */
export function encodeBody(value: unknown, asJson: boolean, stringify: Stringify): Encoded {
  if (value === undefined) return {};
  const bytes = bytesOf(value);
  if (bytes) return { body: bytes };
  const kind = kindOf(value);
  if (/^(Blob|File|FormData|URLSearchParams)$/.test(kind)) return { body: value as Encoded['body'] };

  if (typeof value === 'object' && value !== null && !(asJson && 'toJSON' in value)) {
    if (kind === 'ReadableStream' || Symbol.asyncIterator in value) return { source: value as BodySource };
    const opaque = opaqueKind(value, kind, stringify);
    if (opaque) throw new Error(`${opaque} cannot be a body. Send its contents`);
  }
  if (asJson) return { body: jsonOf(value, stringify), type: 'application/json' };
  if (value === null) return {};
  if (typeof value === 'string') return { body: value };
  throw new Error(`a RestClient cannot send this ${kind}. Use a JsonClient, or turn it into a string`);
}

/** A view of any kind of bytes. */
export function bytesOf(value: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return kindOf(value).endsWith('ArrayBuffer') ? new Uint8Array(value as ArrayBuffer) : undefined;
}

/** Names an object whose JSON would be its workings or `{}`, and not what it holds. */
function opaqueKind(value: object, kind: string, stringify: Stringify): string | undefined {
  if (isThenable(value)) return 'a Promise';
  if (isObservable(value)) return 'an Observable';
  if ('pipe' in value && 'on' in value && typeof value.pipe === 'function')
    return 'a stream that is not iterable';
  // A user's own function may well know a form for these.
  if (/^(Map|Set)$/.test(kind)) return stringify ? undefined : `a ${kind}`;
  return /^(WeakMap|WeakSet|Generator|Request|Response|Headers)$| Iterator$/.test(kind)
    ? `this ${kind}`
    : undefined;
}

function jsonOf(value: unknown, stringify: Stringify = JSON.stringify): string {
  let text: unknown;
  try {
    text = stringify(value);
  } catch (cause) {
    throw new Error(`the body has no JSON form (${messageOf(cause)})`, { cause });
  }
  if (typeof text === 'string') return text;
  const reason = text === undefined ? `it is a ${typeof value}` : 'stringifyJson gave no string';
  throw new Error(`the body has no JSON form (${reason})`);
}
