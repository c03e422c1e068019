import { expectTypeOf } from 'expect-type';
import { of } from 'rxjs';
import { iterate, JsonClient, ndjson, type Ready } from 'rxlegs/rest';

expectTypeOf(iterate(of(1))).toEqualTypeOf<AsyncIterable<number>>();
iterate((ready) => {
  expectTypeOf(ready).toEqualTypeOf<Ready>();
  return of(1);
});
// @ts-expect-error a promise is awaited, not iterated
iterate(Promise.resolve(1));

const api = new JsonClient('/');
expectTypeOf(iterate((ready) => api.stream('/', { ready }).pipe(ndjson<number>()))).toEqualTypeOf<
  AsyncIterable<number>
>();
expectTypeOf(iterate((ready) => api.pages<string[]>('/', { ready }))).toEqualTypeOf<
  AsyncIterable<string[]>
>();
api.events('/', { ready: () => Promise.resolve(1) });
api.pages('/', { ready: () => undefined, response: true });
// @ts-expect-error a single result has nothing to hold up
api.get('/', { ready: () => undefined });
// @ts-expect-error it is a function, to be asked each time
api.stream('/', { ready: Promise.resolve() });
