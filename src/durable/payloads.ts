import { nameOf, type Local } from '../injector/index.js';
import { AS_LOCAL, Provided, toLocal } from '../run/locals.js';
import type { Codec } from './codec/codec.js';

/** The keys are stored. */
type StoredPayload = Local & { readonly isProvided?: true };

export function encodePayloads(payloads: readonly unknown[], codec: Codec): string {
  const stored = payloads.map((given): StoredPayload => {
    const { value, id, name } = toLocal(given);
    if (id === undefined && name === undefined) return { value };
    if (id !== undefined && typeof id !== 'string' && !codec.isListed(id))
      throw new TypeError(`Cannot store a value given as ${nameOf(id)}. List that in durability({ types }).`);
    return given instanceof Provided ? { value, id, isProvided: true } : { value, id, name };
  });
  return codec.encode(stored, 'payloads');
}

export function decodePayloads(text: string, codec: Codec): unknown[] {
  return (codec.decode(text) as StoredPayload[]).map((stored) => {
    const { value, id, name, isProvided } = stored;
    if (id === undefined && name === undefined) return value;
    return isProvided && id !== undefined ? new Provided(id, value) : { [AS_LOCAL]: stored };
  });
}
