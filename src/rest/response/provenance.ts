import type { RestResponse } from '../transport.js';
import { nameOf } from '../url.js';

/** Where some bytes came from, and how their call wants them read. */
export type Provenance = {
  /** Names the request in a message. */
  subject: string;
  response?: RestResponse;
  maxBodyBytes?: number;
  parseJson?: (text: string) => unknown;
};

const PROVENANCE = /* @__PURE__ */ Symbol('provenance');

/**
 * Marks a response or a chunk, out of sight. A processor that is piped on afterwards has no other way
 * to learn the call's charset, limit and name.
 */
export function withProvenance<T extends object>(value: T, provenance: Provenance): T {
  return Object.defineProperty(value, PROVENANCE, { value: provenance });
}

/** What is known of a response or a chunk, which need not have come from a client. */
export function provenanceOf(value: RestResponse | Uint8Array): Provenance {
  const known = (value as { [PROVENANCE]?: Provenance })[PROVENANCE];
  if (known) return known;
  if (ArrayBuffer.isView(value)) return { subject: 'A stream' };
  return { subject: nameOf({ url: value.url || 'A response' }), response: value };
}
