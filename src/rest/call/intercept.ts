import { defer, isObservable, map, type Observable } from 'rxjs';
import { RestError } from '../errors.js';
import type { Interceptor, RestRequest, RestResponse, Transport } from '../transport.js';
import { nameOf } from '../url.js';
import { located } from './exchange.js';

/** Wraps interceptors around a transport, the first outermost. */
export function intercept(transport: Transport, interceptors: readonly Interceptor[]): Transport {
  return interceptors.reduceRight<Transport>(
    (next, interceptor) => (request) => defer(() => checked(interceptor(request, next), request)),
    transport,
  );
}

function checked(responses: Observable<RestResponse>, request: RestRequest): Observable<RestResponse> {
  if (isObservable(responses)) return responses.pipe(map((response) => located(response, request)));
  throw new RestError(
    `${nameOf(request)}: an interceptor must return an Observable, and so cannot be async.`,
  );
}
