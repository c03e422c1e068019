import { isObservable, map, type Observable } from 'rxjs';
import { RestError } from '../errors.js';
import type { Call } from '../request/prepare.js';
import { httpError, isOk } from '../response/http-error.js';
import type { Provenance } from '../response/provenance.js';
import { inTurn, lazily, type Steps } from '../steps.js';
import type { RestRequest, RestResponse, Transport } from '../transport.js';
import { nameOf } from '../url.js';
import { exchange, located } from './exchange.js';
import { waitBeforeRetry } from './retry.js';
import { timeLimited } from './time-limit.js';
import { pause } from './timers.js';

/** A response, with all that is needed to read it. */
export type Answer = Provenance & { response: RestResponse };

/** One attempt: the transport, the interceptors and the timeout. Any status is an answer here. */
export function attempt({ settings, transport }: Call, request: RestRequest): Observable<Answer> {
  const { interceptors, maxBodyBytes, parseJson } = settings;
  const chain = interceptors.reduceRight<Transport>(
    (next, intercept) => (passed) => lazily(() => intercepted(intercept(passed, next), passed)),
    (passed) => exchange(transport, passed, maxBodyBytes),
  );
  const subject = nameOf(request);
  return timeLimited(chain(request), request, settings).pipe(
    map((response) => ({ subject, response, maxBodyBytes, parseJson })),
  );
}

function intercepted(responses: Observable<RestResponse>, request: RestRequest): Observable<RestResponse> {
  if (isObservable(responses)) return responses.pipe(map((response) => located(response, request)));
  throw new RestError(
    `${nameOf(request)}: an interceptor must return an Observable, and so cannot be async.`,
  );
}

/** Asks for `url`, checks the status and retries. `onAnswer` also hears the answers that failed. */
export function send(call: Call, url: string, onAnswer?: (answer: Answer) => void): Observable<Answer> {
  return inTurn(() => attempts(call, url, onAnswer));
}

function* attempts(call: Call, url: string, onAnswer?: (answer: Answer) => void): Steps<Answer> {
  let begun = false;
  for (let number = 1; ; number++) {
    const request = call.requestTo(url);
    const checked = (answer: Answer) => {
      onAnswer?.(answer);
      if (!isOk(answer.response)) throw httpError(answer.response, answer);
      begun = request.stream;
      return answer;
    };
    try {
      return yield attempt(call, request).pipe(map(checked));
    } catch (error) {
      const wait = begun ? undefined : waitBeforeRetry(call.settings.retry, request.method, number, error);
      if (wait === undefined) throw error;
      yield pause(wait);
    }
  }
}
