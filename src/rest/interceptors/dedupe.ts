import { defer, Observable, share, Subject, tap } from 'rxjs';
import { hintsOf } from '../request/hints.js';
import { guardProgress } from '../request/progress.js';
import type { Interceptor, RestRequest, RestResponse, Transport } from '../transport.js';

type Report = Parameters<NonNullable<RestRequest['progress']>>[0];
type SharedGet = { responses: Observable<RestResponse>; reports: Subject<Report> };

/**
 * Lets GETs in flight with the same URL, headers and `init` share one request, which is closed when the last
 * subscriber leaves. Nothing is cached, streams are never shared, and no GET joins one from before a write ended.
 *
 * @example
 * new JsonClient(url, { interceptors: [dedupe()] });
 */
export function dedupe(): Interceptor {
  const joinable = new Map<string, SharedGet>();

  function start(key: string, request: RestRequest, next: Transport): SharedGet {
    const reports = new Subject<Report>();
    const responses = defer(() => next({ ...request, progress: (report) => reports.next(report) })).pipe(
      onAnswer(() => joinable.get(key)?.reports === reports && joinable.delete(key)),
      share(),
    );
    joinable.set(key, { responses, reports });
    return { responses, reports };
  }

  return (request, next) => {
    // A write that failed or was cancelled may have been carried out all the same.
    if (!/^(GET|HEAD|OPTIONS)$/.test(request.method))
      return next(request).pipe(onAnswer(() => joinable.clear()));
    if (request.method !== 'GET' || request.stream) return next(request);
    return new Observable((subscriber) => {
      const key = keyOf(request);
      const { responses, reports } = joinable.get(key) ?? start(key, request, next);
      subscriber.add(reports.subscribe(guardProgress(request, subscriber)));
      return responses.subscribe(subscriber);
    });
  };
}

/** Acts on each response and on any ending, before the subscriber hears and can make a request in reply. */
function onAnswer(action: () => unknown) {
  return tap<RestResponse>({ next: action, error: action, complete: action, unsubscribe: action });
}

// A call must not get round its own limit or inherit another's.
function keyOf(request: RestRequest): string {
  const init = Object.entries<unknown>({ ...request.init })
    .filter(([name, value]) => name !== 'signal' && value !== undefined)
    .map(([name, value]) => [name, Object(value) === value ? idOf(value as object) : value]);
  return JSON.stringify([request.url, Object.entries(request.headers).sort(), init.sort(), hintsOf(request)]);
}

const ids = /* @__PURE__ */ new WeakMap<object, number>();
let lastId = 0;

/** Tells apart the objects in `init`, such as Node's `dispatcher`. */
function idOf(value: object): number | undefined {
  if (!ids.has(value)) ids.set(value, ++lastId);
  return ids.get(value);
}
