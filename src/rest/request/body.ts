import { messageOf } from '../../text/index.js';
import type { RestRequest } from '../transport.js';
import { kindOf } from './kind-of.js';

/** A body that is sent as it is. */
export type RawBody = string | ArrayBuffer | ArrayBufferView | Blob | FormData | URLSearchParams;

type Encoded = { body?: RestRequest['body']; type?: string };

/** What to send for a value, and its content type unless the platform knows better. */
export function encodeBody(value: unknown, asJson: boolean): Encoded {
  if (value === undefined) return {};
  if (ArrayBuffer.isView(value)) {
    return { body: new Uint8Array(value.buffer, value.byteOffset, value.byteLength) };
  }
  const kind = kindOf(value);
  if (kind === 'ArrayBuffer') return { body: new Uint8Array(value as ArrayBuffer) };
  if (['Blob', 'File', 'FormData', 'URLSearchParams'].includes(kind))
    return { body: value as Encoded['body'] };
  if (kind === 'ReadableStream' || kind === 'Promise') {
    throw new Error(`a ${kind} cannot be a body. Send its contents, or a Blob`);
  }
  if (asJson) return { body: stringify(value), type: 'application/json' };
  if (value === null) return {};
  if (typeof value === 'string') return { body: value };
  throw new Error(`a RestClient cannot send this ${kind}. Use a JsonClient, or turn it into a string`);
}

function stringify(value: unknown): string {
  let text: string | undefined;
  try {
    text = JSON.stringify(value);
  } catch (cause) {
    throw new Error(`the body has no JSON form (${messageOf(cause)})`, { cause });
  }
  if (text === undefined) throw new Error(`the body has no JSON form (it is a ${typeof value})`);
  return text;
}
