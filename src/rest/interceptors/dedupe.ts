import { Observable, Subscription, type Subscriber } from 'rxjs';
import { hintsOf } from '../request/hints.js';
import { guardProgress } from '../request/progress.js';
import type { Interceptor, RestRequest, RestResponse } from '../transport.js';

type Caller = Subscriber<RestResponse>;
type Flight = { callers: Map<Caller, RestRequest>; connection: Subscription };

/**
 * Lets GETs in flight with the same URL and headers share one request, which is closed when the last
 * subscriber leaves. Nothing is cached, and streams are never shared.
 *
 * @example
 * new JsonClient(url, { interceptors: [dedupe()] });
 */
export function dedupe(): Interceptor {
  const flights = new Map<string, Flight>();

  return (request, next) => {
    if (request.method !== 'GET' || request.stream) return next(request);
    return new Observable((subscriber) => {
      const key = keyOf(request);
      const joined = flights.get(key);
      const flight: Flight = joined ?? { callers: new Map(), connection: new Subscription() };
      const { callers, connection } = flight;
      const land = () => flights.get(key) === flight && flights.delete(key);

      callers.set(subscriber, request);
      subscriber.add(() => {
        callers.delete(subscriber);
        if (callers.size > 0) return;
        land();
        connection.unsubscribe();
      });
      if (joined) return;

      const tell = (news: (caller: Caller) => void) => {
        // First, or a request made in reply would join a flight that is over.
        land();
        callers.forEach((_, caller) => news(caller));
      };
      const progress: RestRequest['progress'] = (report) =>
        callers.forEach((own, caller) => guardProgress(own, caller)?.(report));
      flights.set(key, flight);
      connection.add(
        next({ ...request, progress }).subscribe({
          next: (response) => tell((caller) => caller.next(response)),
          error: (error) => tell((caller) => caller.error(error)),
          complete: () => tell((caller) => caller.complete()),
        }),
      );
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
