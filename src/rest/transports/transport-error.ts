import { messageOf } from '../../text/index.js';
import { NetworkError, notSent, RestError } from '../errors.js';
import { failureOf } from '../request/upload.js';
import type { RestRequest } from '../transport.js';
import { nameOf } from '../url.js';

type Failure = { code?: string; message?: string; cause?: Failure } | undefined;

// undici, which is also Node's fetch, finds some faults of a request only as it writes it.
const REFUSALS = /^(UND_ERR_(INVALID_ARG|NOT_SUPPORTED|REQ_CONTENT_LENGTH_MISMATCH)|unknown scheme)$/;

/** What a transport's error means to the caller: a `NetworkError`, unless the request itself is at fault. */
export function transportError(request: RestRequest, error: unknown): RestError {
  const known = error instanceof RestError ? error : failureOf(request.bodyStream);
  if (known) return known;
  // Node says only "fetch failed", and keeps the reason one level down.
  const fault = (error as Failure)?.cause ?? (error as Failure);
  if (REFUSALS.test(fault?.code ?? fault?.message ?? '')) return refusal(request, error);
  return new NetworkError(`${nameOf(request)} failed: ${reasonOf(error)}`, { cause: error });
}

/** The error for a request that the platform will not make. */
export function refusal(request: RestRequest, cause: unknown): RestError {
  return notSent(request, reasonOf(cause).replace(/\.$/, ''), { cause });
}

function reasonOf(error: unknown): string {
  const inner = (error as Failure)?.cause;
  const reason = inner?.message || inner?.code || messageOf(error) || ((error as Failure)?.code ?? '');
  return reason.replace(/\S+/g, (word) => (/\?|:\/\//.test(word) ? '…' : word));
}
