import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { count, map, of, take, tap } from 'rxjs';
import { RestError } from 'rxlegs/rest';
import { BASE, fake, reply, virtually, watch } from './support/fakes.js';

const linking =
  (...links) =>
  (_, number) =>
    reply(number, 200, links[number - 1] ? { link: links[number - 1] } : {});
const endless = (_, number) => reply(number, 200, { link: `<?page=${number + 1}>; rel=next` });

describe('pages', () => {
  it('follows each link as it is, and processes every page', () => {
    const { api, requests } = fake(linking('<?page=2>; rel="next"', '</v2/{x}?page=3>; rel="next"'));
    const seen = watch(api.pages('/x', { query: { size: 5 }, processors: [map((n) => n * 10)] }));
    expect(seen).toMatchObject({ values: [10, 20, 30], complete: true });
    expect(requests.map(({ url }) => url)).toEqual([
      `${BASE}/x?size=5`,
      `${BASE}/x?page=2`,
      'https://api.test/v2/%7Bx%7D?page=3',
    ]);
  });

  it('resolves a link against where a redirect led', () => {
    const { api, requests } = fake((...args) => ({
      ...linking('<2>; rel=next')(...args),
      url: 'https://api.test/moved/1',
    }));
    watch(api.pages('/x'));
    expect(requests[1].url).toBe('https://api.test/moved/2');
  });

  it('asks for the next page only after emitting this one, and not once the subscriber has left', () => {
    const { api, requests } = fake(endless);
    const asked = [];
    watch(
      api.pages('/x').pipe(
        tap(() => asked.push(requests.length)),
        take(3),
      ),
    );
    expect([asked, requests.length]).toEqual([[1, 2, 3], 3]);
  });

  it('resolves a link against the request when an interceptor answers with no URL', () => {
    const interceptors = [({ url }) => of(reply([url], 200, { link: '<y>; rel=next' }))];
    const { values } = watch(fake().api.pages('/x', { interceptors }).pipe(take(2)));
    expect(values).toEqual([[`${BASE}/x`], [`${BASE}/y`]]);
  });

  it('starts over for each subscriber', () => {
    const pages = fake(({ url }) =>
      reply(1, 200, url.endsWith('x') ? { link: '<y>; rel=next' } : {}),
    ).api.pages('/x');
    expect([watch(pages).values, watch(pages).values]).toEqual([
      [1, 1],
      [1, 1],
    ]);
  });

  it('retries one page without going back', () => {
    const { api } = fake((request, number) => (number === 2 ? reply('', 503) : endless(request, number)));
    expect(virtually(() => watch(api.pages('/x').pipe(take(2)))).values).toEqual([1, 3]);
  });

  it('goes through thousands of pages that come at once', () => {
    expect(watch(fake(endless).api.pages('/x').pipe(take(5000), count())).values).toEqual([5000]);
  });

  it.each([
    ['<x#again>; rel=next', 'already read'],
    ['<data:,1>; rel=next', 'not HTTP'],
    ['<http://[>; rel=next', 'Invalid URL'],
  ])('fails on the link %s, after the pages before it', (link, message) => {
    const { values, error } = watch(fake(linking('<y>; rel=next', link)).api.pages('/x'));
    expect(values).toEqual([1, 2]);
    expect(error).toBeInstanceOf(RestError);
    expect(error.message).toContain(message);
  });

  it('keeps the client’s headers and the call’s each to their own origin', () => {
    const { raw, requests } = fake(linking(`<${BASE}/2>; rel=next`, '<https://third.test/3>; rel=next'), {
      headers: { client: '1' },
    });
    watch(raw.pages('https://other.test/1', { headers: { call: '1' } }));
    expect(requests.map(({ headers }) => headers)).toEqual([{ call: '1' }, { client: '1' }, {}]);
  });
});

describe('a Link header', () => {
  function follow(link) {
    const { api, requests } = fake(linking(link));
    const seen = watch(api.pages('/x'));
    return { ...seen, next: requests[1]?.url.replace(`${BASE}/`, '') };
  }

  it.each([
    ['<a>; rel="prev", <b>; rel="next", <c>; rel="last"', 'b'],
    ['<a>;REL = NEXT', 'a'],
    ['<a>; rel="last next"', 'a'],
    ['<a?ids=1,2;3>; rel=next', 'a?ids=1,2;3'],
    ['<a>; title="x, <b>; rel=next \\" , <c>; rel=next", <d>; crossorigin; rel=next', 'd'],
    [', <a>, , <b>; rel=next', 'b'],
    ['<a>; rel=prev; rel=next', undefined],
    ['<a>; rel=next-archive', undefined],
    ['<a>; rel=next; anchor="/other"', undefined],
    ['<a>; rel=next; anchor="/v1/x"', 'a'],
    [`<a>; rel=next; anchor="${BASE}/x"`, 'a'],
    ['<a>; rel=next; anchor=""', 'a'],
    ['<a>; rel=next; anchor="#part"', undefined],
    ['<a>; rel=next; anchor="http://[", <b>; anchor=x; rel=next', 'b'],
    ['<a; rel=next', undefined],
  ])('of %s leads to %s', (link, next) => {
    expect(follow(link)).toMatchObject({ next, complete: true });
  });

  it('never throws or hangs, whatever it holds', () => {
    const piece = fc.constantFrom(...'<>;,="\\ a/:%', 'rel=next', '<a>', 'rel');
    fc.assert(
      fc.property(fc.oneof(fc.string(), fc.string({ unit: piece, maxLength: 40 })), (link) => {
        const { complete, error } = follow(link);
        expect(complete || error.message.includes('bad link to the next page')).toBe(true);
      }),
      { seed: 3, numRuns: 500 },
    );
    expect(follow('<>'.repeat(500_000))).toMatchObject({ complete: true, next: undefined });
    for (const unit of ['<', '<>', ';', '; ', '"', '\\', ';a="', ' ']) {
      expect(follow(`<a>;b=${unit.repeat(100_000)}c`)).toMatchObject({ complete: true, next: undefined });
    }
  });
});
