import { RestError } from '../errors.js';
import { kindOf } from '../request/kind-of.js';
import type { RestResponse } from '../transport.js';
import { readJson, readText } from './decode.js';
import { mediaTypeOf } from './media-type.js';
import type { Provenance } from './provenance.js';

/** A server's account of an error (RFC 9457). It may have further members of its own. */
export type Problem = {
  /** Identifies the kind of problem. It is `'about:blank'` if the server named none. */
  type: string;
  /** A short summary of this kind of problem. */
  title?: string;
  /** The status that the server meant. A proxy may have changed the response's. */
  status?: number;
  /** What went wrong this time. */
  detail?: string;
  /** A URI reference for this occurrence. */
  instance?: string;
  [extension: string]: unknown;
};

/** The server answered with a status outside 2xx. */
export class HttpError extends RestError {
  override readonly name = 'HttpError';
  /** The status of the response. */
  readonly status: number;
  /** The headers of the response. */
  readonly headers: Headers;
  /** JSON, text or bytes, as its content type says and as far as it can be read; `null` if empty. */
  readonly body: unknown;
  /** The body, if it is an `application/problem+json` object. */
  readonly problem: Problem | undefined;

  constructor(
    message: string,
    { status, headers, body }: Omit<RestResponse<unknown>, 'url'>,
    options?: ErrorOptions,
  ) {
    super(message, options);
    this.status = status;
    this.headers = headers;
    this.body = body;
    const isProblem = mediaTypeOf(headers) === 'application/problem+json' && kindOf(body) === 'Object';
    this.problem = isProblem ? problemOf(body as object) : undefined;
  }
}

const CAUSE = /* @__PURE__ */ Symbol('cause');

type Refusal = RestResponse & { [CAUSE]?: ErrorOptions };

/** The error for a response that has the wrong status. */
export function httpError(response: Refusal, from: Provenance): HttpError {
  const message = `${from.subject} failed with status ${response.status}.`;
  return new HttpError(message, { ...response, body: bodyOf(response, from) }, response[CAUSE]);
}

/** Notes why a refusal could not be mended. It becomes the `cause` of the `HttpError`. */
export function withCause(response: RestResponse, cause: unknown): Refusal {
  return cause === undefined ? response : { ...response, [CAUSE]: { cause } };
}

/** Whether a response is a success. */
export function isOk({ status }: RestResponse): boolean {
  return status >= 200 && status < 300;
}

function bodyOf({ body, headers }: RestResponse, from: Provenance): unknown {
  if (body.length === 0) return null;
  const type = mediaTypeOf(headers);
  const isText = /^$|^text\/|[/+]xml$|urlencoded$/.test(type);
  for (const read of /[/+]json$/.test(type) ? [readJson, readText] : isText ? [readText] : []) {
    try {
      return read(body, from);
    } catch {
      // The status is the news, so a body that belies its type is handed over in a plainer form.
    }
  }
  return body;
}

function problemOf(body: object): Problem {
  const problem: Record<string, unknown> = { ...body };
  // The RFC has a member of the wrong type ignored.
  for (const name of ['type', 'title', 'status', 'detail', 'instance']) {
    if (typeof problem[name] !== (name === 'status' ? 'number' : 'string')) delete problem[name];
  }
  return { type: 'about:blank', ...problem };
}
