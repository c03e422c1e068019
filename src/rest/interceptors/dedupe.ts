import { defer, finalize, share, tap, type Observable } from 'rxjs';
import { hintsOf } from '../request/hints.js';
import type { Interceptor, RestRequest, RestResponse, Transport } from '../transport.js';

type Flight = { responses: Observable<RestResponse>; callers: Set<RestRequest> };

/**
 * Lets GETs in flight with the same URL and headers share one request, which is closed when the last
 * subscriber leaves. Nothing is cached, and streams are never shared.
 *
 * @example
 * new JsonClient(url, { interceptors: [dedupe()] });
 */
export function dedupe(): Interceptor {
  const flights = new Map<string, Flight>();

  function launch(key: string, request: RestRequest, next: Transport): Flight {
    const callers = new Set<RestRequest>();
    const progress: RestRequest['progress'] = (report) =>
      callers.forEach((caller) => caller.progress?.(report));
    // Before anyone hears the answer, or a request made in reply would join a flight that is over.
    const land = () => flights.get(key) === flight && flights.delete(key);
    const responses = next({ ...request, progress }).pipe(
      tap({ next: land, error: land, complete: land, unsubscribe: land }),
      share(),
    );
    const flight: Flight = { responses, callers };
    flights.set(key, flight);
    return flight;
  }

  return (request, next) => {
    if (request.method !== 'GET' || request.stream) return next(request);
    return defer(() => {
      const key = keyOf(request);
      const { responses, callers } = flights.get(key) ?? launch(key, request, next);
      callers.add(request);
      return responses.pipe(finalize(() => callers.delete(request)));
    });
  };
}

// Cookies are headers too, and a call must not get round its own limit or inherit another's.
function keyOf(request: RestRequest): string {
  const { url, headers, init } = request;
  return JSON.stringify([
    url,
    Object.entries(headers).sort(),
    init.credentials,
    hintsOf(request).maxBodyBytes,
  ]);
}
