import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { asyncScheduler, concat, from, map, NEVER, of, repeat, throwError } from 'rxjs';
import { BodyTooLargeError, DecodeError, ndjson, sse } from 'rxlegs/rest';
import { BASE, chunked, cut, fake, reply, virtually, watch } from './support/fakes.js';

const offsets = fc.array(fc.nat(), { maxLength: 30 });
const ending = fc.constantFrom('\n', '\r\n', '\r');
const EVENTS = { 'content-type': 'text/event-stream; charset=utf-8' };

/** Reads a body whole and byte by byte, and checks that both give the same. */
function read(operator, body, { headers = {}, ...options } = {}) {
  const bytes = Buffer.from(body);
  const [whole, split] = [[bytes], [...bytes].map((byte) => Uint8Array.of(byte))].map((chunks) =>
    watch(
      fake(() => chunked(chunks, headers), options)
        .api.stream('/x')
        .pipe(operator),
    ),
  );
  expect([split.values, split.error?.message]).toEqual([whole.values, whole.error?.message]);
  return whole;
}

describe('stream', () => {
  it('emits the bytes of each chunk, past the processors and the limit on bodies', () => {
    const { api, requests } = fake(() => chunked(['ab', 'c']), {
      maxBodyBytes: 1,
      processors: [map(() => 0)],
    });
    expect(watch(api.stream('/x')).values).toEqual([Uint8Array.of(97, 98), Uint8Array.of(99)]);
    expect(requests).toMatchObject([{ method: 'GET', stream: true }]);
  });

  it('can be the answer to a POST', () => {
    const { api, requests } = fake();
    watch(api.stream('/x', { method: 'post', body: { a: 1 } }));
    expect(requests).toMatchObject([{ method: 'POST', body: '{"a":1}' }]);
  });
});

describe('ndjson', () => {
  const encodings = {
    plain: (text) => Buffer.from(text),
    marked: (text) => Buffer.from(`\ufeff${text}`),
    utf16le: (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    utf16be: (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    unmarked: (text) => Buffer.from(text, 'utf16le'),
  };

  it('gives the same values in any encoding, with any line ending, wherever the chunks split', () => {
    const value = fc.oneof(
      fc.jsonValue({ stringUnit: 'binary', maxDepth: 1 }),
      fc.constant('\u0a0d\u0d0a\u2028😀'),
    );
    const lines = fc.array(
      fc.tuple(
        value.map((item) => JSON.stringify(item)),
        fc.array(ending, { minLength: 1 }),
      ),
    );
    const encoding = fc.constantFrom(...Object.values(encodings));
    fc.assert(
      fc.property(lines, fc.boolean(), encoding, offsets, (rows, trim, encode, at) => {
        const text = rows.map(([line, ends]) => line + ends.join('')).join('');
        const seen = watch(from(cut(encode(trim ? text.trimEnd() : text), at)).pipe(ndjson()));
        expect(seen.complete).toBe(true);
        expect(seen.values).toEqual(rows.map(([line]) => JSON.parse(line)));
      }),
      { seed: 4, numRuns: 300 },
    );
  });

  it('follows the declared charset and the parseJson of its call', () => {
    const headers = { 'content-type': 'application/x-ndjson; charset=shift_jis' };
    expect(read(ndjson(), [49, 10, 34, 0x93, 0xfa, 0x95, 0x5c, 34], { headers }).values).toEqual([1, '日表']);
    expect(read(ndjson(), '1\n \t\n2', { parseJson: BigInt }).values).toEqual([1n, 2n]);
  });

  it.each([
    ['1\r\n\r\n{"a":', 'line 3 is not JSON: {"a":'],
    ['1\n\x002\n3\n', 'line 2 is not JSON:  2'],
    [Buffer.from('1\n"\xe9"\n2\n', 'latin1'), 'line 2 is not valid utf-8.'],
  ])('gives the values before a bad line, then its number', (body, message) => {
    const { values, error } = read(ndjson(), body);
    expect(values).toEqual([1]);
    expect(error).toBeInstanceOf(DecodeError);
    expect(error.message).toBe(`GET ${BASE}/x answered 200 (no content type): ${message}`);
  });

  it('limits the bytes of each line, by its own option or else the call’s', () => {
    const { values, error } = read(ndjson(), '"é"\r\n1234\n"éa"\n', { maxBodyBytes: 4 });
    expect(values).toEqual(['é', 1234]);
    expect(error).toBeInstanceOf(BodyTooLargeError);
    expect(read(ndjson({ maxBodyBytes: 5 }), '12345', { maxBodyBytes: 4 }).values).toEqual([12345]);
  });

  it('closes the request at a line that passes the limit and never ends', () => {
    const server = fake(() => concat(chunked(['123', '45']), NEVER), { maxBodyBytes: 4 });
    expect(watch(server.api.stream('/x').pipe(ndjson())).error).toBeInstanceOf(BodyTooLargeError);
    expect(server.open).toBe(0);
  });

  it('goes on after a line of megabytes', () => {
    const long = 'x'.repeat(3e6);
    const chunks = cut(Buffer.from(`"${long}"\n12\n3`), [1e6, 2e6, 3e6 + 4]);
    expect(watch(from(chunks).pipe(ndjson())).values).toEqual([long, 12, 3]);
  });

  it('reads whole responses, each on its own', () => {
    expect(
      watch(
        fake(() => reply('1\n2'))
          .raw.get('/x')
          .pipe(repeat(2), ndjson()),
      ).values,
    ).toEqual([1, 2, 1, 2]);
  });

  it('says so when it is given decoded values', () => {
    expect(watch(of(null).pipe(ndjson())).error.message).toContain('read bytes');
  });
});

describe('sse', () => {
  const message = (data, id = undefined, event = 'message') => ({ event, data, id });

  it.each([
    ['data: a\ndata:b\ndata:  c\n\n', [message('a\nb\n c')]],
    ['data\n\ndata\ndata\n\ndata:', [message(''), message('\n')]],
    [': hello\nevent: add\ndata: 1\n\ndata: 2\n\n', [message('1', undefined, 'add'), message('2')]],
    ['event: lost\n\nevent:\ndata: a:b\nData: no\ndata : no\n\n', [message('a:b')]],
    [
      'id: 1\ndata: a\n\ndata: b\n\nid\ndata: c\n\n',
      [message('a', '1'), message('b', '1'), message('c', '')],
    ],
    ['id: 1\n\nid: 2\0\ndata: a\n\n', [message('a', '1')]],
    ['\ufeffdata: a\r\r\ufeffdata: b\r\r', [message('a')]],
    ['data: unfinished\n', []],
    [Buffer.from('data: \xff\n\n', 'latin1'), [message('\ufffd')]],
  ])('reads %j as the HTML standard does', (body, events) => {
    expect(read(sse(), body)).toMatchObject({ values: events, complete: true });
  });

  it('gives the same events with any line ending, wherever the chunks split', () => {
    const line = fc.string({ unit: 'binary' }).map((text) => text.replace(/[\r\n\0]/g, ''));
    const event = fc.record({ event: line, id: line, data: fc.array(line, { minLength: 1, maxLength: 3 }) });
    fc.assert(
      fc.property(fc.array(event), ending, offsets, (events, end, at) => {
        const lines = events.flatMap(({ event, id, data }) => [
          `event: ${event}`,
          ...data.map((text) => `data: ${text}`),
          `id: ${id}`,
          '',
        ]);
        const { values } = watch(
          from(cut(Buffer.from(lines.map((text) => text + end).join('')), at)).pipe(sse()),
        );
        expect(values).toEqual(
          events.map(({ event, id, data }) => message(data.join('\n'), id, event || 'message')),
        );
      }),
      { seed: 5, numRuns: 200 },
    );
  });

  it('limits each event, but not the comments that keep it alive', () => {
    const body = `${':ping\n'.repeat(9)}data:1\ndata:2\n\ndata:3\n\ndata:1\ndata:2\ndata:3\n\n`;
    const { values, error } = read(sse(), body, { maxBodyBytes: 12 });
    expect(values).toEqual([message('1\n2'), message('3')]);
    expect(error.message).toBe(`GET ${BASE}/x: an event is over 12 bytes. Raise maxBodyBytes to read it.`);
  });
});

describe('events', () => {
  const body = (text) => chunked([text], EVENTS);
  const down = throwError(() => new Error('down'));

  function run(answers, options = {}) {
    const server = fake((_, count) => answers[count - 1] ?? reply('', 204), options);
    const seen = virtually(() => watch(server.api.events('/x')));
    expect(server.open).toBe(0);
    const ids = server.requests.map(({ headers }) => headers['last-event-id']);
    return { ...server, ...seen, ids, data: seen.values.map(({ data }) => data) };
  }

  it('reconnects 3 s after the end, a network error or a timeout, and ends on a 204', () => {
    const answers = [body('data: a\n\n'), down, NEVER, concat(body('data: b\n\n'), NEVER)];
    const { data, times, complete } = run(answers, { timeout: 100, idleTimeout: 10 });
    expect({ data, complete }).toEqual({ data: ['a', 'b'], complete: true });
    expect(times).toEqual([0, 3000, 6000, 9100, 12_110]);
  });

  it('keeps to the server’s delay', () => {
    expect(run([body('retry: 50\n'), body('retry: 1x\n')]).times).toEqual([0, 50, 100]);
  });

  it('waits no longer than a timer can, whatever the server asks', () => {
    expect(run([body(`retry: ${'9'.repeat(400)}\n`)]).times).toEqual([0, 2 ** 31 - 1]);
  });

  it('resumes from the id of the last finished event, and drops an unfinished one', () => {
    const answers = [body('id: 1\n\nid: 2\ndata: lost\n'), body('data: a\n\n'), body('id\n\n')];
    const { ids, values } = run(answers, { headers: { 'last-event-id': '0' } });
    expect(ids).toEqual(['0', '1', '1', undefined]);
    expect(values).toEqual([{ event: 'message', data: 'a', id: '1' }]);
  });

  it('asks for an uncached event stream, through the interceptors, on every connection', () => {
    const interceptors = [(request, next) => next({ ...request, meta: { seen: true } })];
    const expected = {
      stream: true,
      headers: { accept: 'text/event-stream' },
      init: { cache: 'no-store' },
      meta: { seen: true },
    };
    expect(run([down], { interceptors, headers: { accept: 'text/html' } }).requests).toMatchObject([
      expected,
      expected,
    ]);
  });

  it.each([202, 401, 503])('fails at once on a %i', (status) => {
    expect(run([reply('', status, EVENTS)])).toMatchObject({
      times: [0],
      error: { name: 'HttpError', status },
    });
  });

  it('fails at once on a body that is no event stream, or an event that is too large', () => {
    expect(run([reply('<p>', 200, { 'content-type': 'text/html' })]).error).toBeInstanceOf(DecodeError);
    expect(run([body('data: long')], { maxBodyBytes: 5 }).error).toBeInstanceOf(BodyTooLargeError);
  });

  it('stops reconnecting on unsubscribing', () => {
    const { api, times } = fake(() => down);
    virtually(() => asyncScheduler.schedule(watch(api.events('/x')).stop, 4000));
    expect(times).toEqual([0, 3000]);
  });
});
