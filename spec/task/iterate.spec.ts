import { describe, expect, it, jest } from '@jest/globals';
import fc from 'fast-check';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { concat, defer, filter, finalize, merge, NEVER, Observable, of, range, throwError } from 'rxjs';
import { iterate } from 'rxlegs/rest';

async function all(iterable) {
  const values = [];
  for await (const value of iterable) values.push(value);
  return values;
}

/** Gives `count` values, and awaits `ready` after each. */
function paced(ready, count, log = { pulled: 0, finished: 0 }, name = 0) {
  return new Observable((subscriber) => {
    void (async () => {
      for (let n = 0; n < count && !subscriber.closed; n++) {
        log.pulled++;
        subscriber.next([name, n]);
        await ready();
      }
      log.finished++;
      subscriber.complete();
    })();
  });
}

describe('iterate', () => {
  it('buffers a plain Observable, in order', async () => {
    expect(await all(iterate(of(1, undefined, 3)))).toEqual([1, undefined, 3]);
    const many = await all(iterate(range(0, 50_000)));
    expect([many.length, many.every((value, index) => value === index)]).toEqual([50_000, true]);
  });

  it('subscribes when a loop first asks, and anew for each loop', async () => {
    const start = jest.fn(() => of(1));
    const iterable = iterate(defer(start));
    const unused = iterable[Symbol.asyncIterator]();
    await unused.return();
    expect(await unused.next()).toEqual({ done: true, value: undefined });
    expect(start).not.toHaveBeenCalled();
    expect([await all(iterable), await all(iterable)]).toEqual([[1], [1]]);
  });

  it('gives a failure once, after the values before it', async () => {
    const failing = throwError(() => undefined);
    const iterator = iterate(concat(of(1, 2), failing))[Symbol.asyncIterator]();
    expect(await Promise.allSettled([1, 2, 3, 4].map(() => iterator.next()))).toEqual([
      { status: 'fulfilled', value: { done: false, value: 1 } },
      { status: 'fulfilled', value: { done: false, value: 2 } },
      { status: 'rejected', reason: undefined },
      { status: 'fulfilled', value: { done: true, value: undefined } },
    ]);
  });

  it('lets a source pull only when the loop asks', async () => {
    const log = { pulled: 0, finished: 0 };
    const pulled = [];
    for await (const [, n] of iterate((ready) => paced(ready, 3, log))) {
      await nextTurn();
      pulled.push(log.pulled - n);
    }
    expect(pulled).toEqual([1, 1, 1]);
  });

  it('lets a source go on while nothing of it reaches the loop', async () => {
    const last = iterate((ready) => paced(ready, 100).pipe(filter(([, n]) => n === 99)));
    expect(await all(last)).toEqual([[0, 99]]);
  });

  it('holds up any number of sources at once, and loses nothing of any', async () => {
    const counts = fc.array(fc.nat(12), { minLength: 1, maxLength: 6 });
    await fc.assert(
      fc.asyncProperty(counts, fc.infiniteStream(fc.boolean()), async (sizes, pauses) => {
        const log = { pulled: 0, finished: 0 };
        const seen = sizes.map(() => []);
        let taken = 0;
        const sources = (ready) => merge(...sizes.map((size, name) => paced(ready, size, log, name)));
        for await (const [name, n] of iterate(sources)) {
          seen[name].push(n);
          if (pauses.next().value) await nextTurn();
          expect(log.pulled - ++taken).toBeLessThanOrEqual(sizes.length);
        }
        expect(seen).toEqual(sizes.map((size) => [...Array(size).keys()]));
      }),
      { seed: 18 },
    );
  });

  it('unsubscribes when the loop is left, and lets waiting sources finish', async () => {
    const log = { pulled: 0, finished: 0 };
    for await (const [name] of iterate((ready) => merge(paced(ready, 9, log), paced(ready, 9, log))))
      if (name === 0) break;
    await nextTurn();
    expect(log).toEqual({ pulled: 2, finished: 2 });
  });

  it('unsubscribes from a silent source when a Node stream of it is destroyed', async () => {
    const closed = jest.fn();
    const stream = Readable.from(iterate(NEVER.pipe(finalize(closed)))).resume();
    await nextTurn();
    await once(stream.destroy(), 'close');
    expect(closed).toHaveBeenCalledTimes(1);
  });

  it('fails with the error of its function, and refuses what is no Observable', async () => {
    await expect(all(iterate(() => JSON.parse('{')))).rejects.toThrow('JSON');
    await expect(all(iterate(async () => of(1)))).rejects.toThrow('iterate needs an Observable');
    expect(() => iterate([1])).toThrow('iterate needs an Observable');
  });
});
