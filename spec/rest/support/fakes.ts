import { asyncScheduler, from, map, Observable, of, timer } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import { JsonClient, RestClient } from 'rxlegs/rest';

export const BASE = 'https://api.test/v1';

/** A response for a fake transport. A body that is not text or bytes is JSON. */
export function reply(body: unknown = '', status = 200, headers = {}) {
  const bytes = ArrayBuffer.isView(body)
    ? body
    : Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
  return { status, headers: new Headers(headers), url: '', body: Uint8Array.from(bytes as Uint8Array) };
}

/** A body that comes in the given chunks. */
export function chunked(chunks, headers = {}) {
  return from(['', ...chunks]).pipe(map((chunk) => reply(chunk, 200, headers)));
}

export function later(ms, response) {
  return timer(ms).pipe(map(() => response));
}

/** Clients on a transport that asks `answer` for a response or an Observable of them, and keeps records. */
export function fake(answer: (request, count: number) => unknown = () => reply(), options = {}, base = BASE) {
  const log = { requests: [], times: [], open: 0 };
  const transport = (request) =>
    new Observable<never>((subscriber) => {
      log.times.push(asyncScheduler.now());
      log.open++;
      subscriber.add(() => log.open--);
      const answered = answer(request, log.requests.push(request));
      return (answered instanceof Observable ? answered : of(answered)).subscribe(subscriber);
    });
  return Object.assign(log, {
    api: new JsonClient(base, { transport, ...options }),
    raw: new RestClient(base, { transport, ...options }),
  });
}

/** Subscribes, and returns a record that fills in as things happen. `at` is when it ended. */
export function watch(source) {
  const seen = { values: [], error: undefined, complete: false, at: undefined };
  const subscription = source.subscribe({
    next: (value) => seen.values.push(value),
    error: (error) => Object.assign(seen, { error, at: asyncScheduler.now() }),
    complete: () => Object.assign(seen, { complete: true, at: asyncScheduler.now() }),
  });
  return Object.assign(seen, { stop: () => subscription.unsubscribe() });
}

/** Runs `start` in virtual time until no timer is left. */
export function virtually<T>(start: () => T): T {
  return new TestScheduler(() => undefined).run(start);
}

/** Cuts bytes at the given offsets, which may be in any order or out of range. */
export function cut(bytes: Uint8Array, offsets: number[]): Uint8Array[] {
  const ends = [...offsets.map((offset) => offset % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  return ends.map((end, index) => bytes.subarray(ends[index - 1] ?? 0, end));
}
