import { expectTypeOf } from 'expect-type';
import { of } from 'rxjs';
import { iterate, type Ready } from 'rxlegs/rest';

expectTypeOf(iterate(of(1))).toEqualTypeOf<AsyncIterable<number>>();
iterate((ready) => {
  expectTypeOf(ready).toEqualTypeOf<Ready>();
  return of(1);
});
// @ts-expect-error a promise is awaited, not iterated
iterate(Promise.resolve(1));
