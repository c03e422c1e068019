import type { RestRequest } from '../transport.js';

/**
 * What this package's own transports and interceptors need to know of a call, beyond the public request.
 * All the requests of one subscription, its retries and pages included, share the very same object.
 */
export type Hints = Readonly<{
  /** The body will be read as JSON, so a transport may fetch it as text and hand it over as UTF-8. */
  text: boolean;
  /** For a transport that emits no chunks, and so has to stop a long body itself. */
  maxBodyBytes: number;
  /** What a relative base URL was resolved against, if the transport named it. */
  page?: string;
}>;

/** A symbol survives an interceptor's `{ ...request }`, yet stays out of its keys and its JSON. */
export const HINTS = /* @__PURE__ */ Symbol('hints');

/** On a transport that knows the page's base URL where there is no document, as in server rendering. */
export const PAGE = /* @__PURE__ */ Symbol('page');

/** The hints on a request. One that was made by hand asks for bytes, without limit. */
export function hintsOf(request: RestRequest & { [HINTS]?: Hints }): Hints {
  return request[HINTS] ?? { text: false, maxBodyBytes: Infinity };
}
