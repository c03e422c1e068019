import type { Call } from '../request/prepare.js';
import { httpError, isOk } from '../response/http-error.js';
import type { Provenance } from '../response/provenance.js';
import type { RestResponse } from '../transport.js';
import { nameOf } from '../url.js';

/** A response, with all that is needed to read it. */
export type Answer = Provenance & { response: RestResponse };

/** The answer that a call got from `url`. */
export function answerFrom({ method, settings }: Call, url: string, response: RestResponse): Answer {
  const { maxBodyBytes, parseJson } = settings;
  return { subject: nameOf({ method, url }), response, maxBodyBytes, parseJson };
}

/** Passes a 2xx answer, and throws any other as an `HttpError`. */
export function checkStatus(answer: Answer): Answer {
  if (isOk(answer.response)) return answer;
  throw httpError(answer.response, answer);
}
