// For a long run: FUZZ_SECONDS=300 npm test -- spec/rest/fuzz
import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { isUtf8 } from 'node:buffer';
import { ndjson } from 'rxlegs/rest';
import { BASE, chunked, cut, fake, reply, virtually, watch } from './support/fakes.js';
import { fuzz, mutated } from './support/mutations.js';

const offsets = fc.array(fc.nat(), { maxLength: 6 });
const asBytes = (text, encoding = 'utf8') => Buffer.from(text, encoding).toString('latin1');
const MARKS = ['\xef\xbb\xbf', '\xff\xfe', '\xfe\xff'];
/** No platform hands over a header that holds these. */
const asHeader = (text) => text.replace(/[\0\r\n]/g, ' ');
/** Whether the first bytes rule out UTF-16, which the plain readers below do not know. */
const isNarrow = (bytes) => ![0, 0xfe, 0xff].includes(bytes[0]) && bytes[1] !== 0;

describe('from mutated valid inputs', () => {
  it('a Link header ends the pages, leads to one of its own links, or is a RestError', () => {
    const samples = [
      '<https://api.test/v1/x?page=2>; rel="next", <https://api.test/v1/x?page=9>; rel="last"',
      '</b>; rel="next"; anchor="/v1/x"',
      '<a>; title="x, <b>; \\"y\\""; rel=prev, <?after=a%2Cb>;REL="last next"; title*=UTF-8\'de\'n%c3%a4chstes',
    ];
    const tokens = [...'<>;,="\\ \t#%[@', '//', 'rel=next', ';anchor=', 'http:', 'data:', '\xc3\xa9'];
    fuzz(
      fc.property(mutated(samples, tokens).map(asHeader), (link) => {
        const { api, requests } = fake((_, count) => reply(count, 200, count === 1 ? { link } : {}));
        const { values, complete, error } = watch(api.pages('/x'));
        if (!complete)
          expect(String(error)).toContain(`RestError: GET ${BASE}/x has a bad link to the next page`);
        expect(values).toEqual(requests.length === 2 ? [1, 2] : [1]);
        if (requests.length === 1) return;
        expect(link).toMatch(/>\s*;/);
        expect(link.replaceAll('\\', '')).toMatch(/next/i);
        expect(requests[1].url).toMatch(/^https?:\/\/[^\s#]+$/);
      }),
    );
  });

  it('Retry-After gives a wait of up to a minute, or the HttpError at once', () => {
    const date = 'Sun, 06 Nov 1994 08:49:30 GMT';
    const dates = [date, 'Sunday, 06-Nov-94 08:49:37 GMT', 'Sun Nov  6 08:49:37 1994'];
    const tokens = [...'0969 \t,:-+.e', 'GMT', 'Feb', '99', '0x'];
    const [values, nows] = [['0', '12', '120', '1.5', ...dates], dates].map((samples) =>
      mutated(samples, tokens).map(asHeader),
    );
    fuzz(
      fc.property(values, nows, (value, now) => {
        const { api, times } = fake(() => reply('', 429, { 'retry-after': value, date: now }));
        const { error } = virtually(() => watch(api.get('/x', { retry: { count: 1, delay: () => 123 } })));
        expect(error).toMatchObject({ name: 'HttpError', status: 429 });
        expect(times.every((time) => time >= 0 && time <= 60_000)).toBe(true);
        if (/^[ \t]*\d+[ \t]*$/.test(value)) expect(times).toEqual(value > 60 ? [0] : [0, value * 1000]);
        else if (!/\d:\d|^\s*\d+\.\d+\s*$|^\s*\d+\s*$/.test(value)) expect(times).toEqual([0, 123]);
      }),
    );
  });

  it('NDJSON gives what a plain reader does or a DecodeError, wherever the chunks split', () => {
    const text = '{"a":[1,-2.5e3,null],"é":"😀\\n\\u00e9"}\r\n\n"x"\rtrue\n 7 ';
    const samples = [
      asBytes(text),
      asBytes(`\ufeff${text}`),
      asBytes(`\ufeff${text}`, 'utf16le'),
      '1\n2\n3\n',
    ];
    const charsets = fc.constantFrom('', '', 'latin1', 'shift_jis', 'utf-16', 'iso-2022-jp', 'nonsense');
    const tokens = [...'\r\n\0{}[]",\\ \x1b', '\xc2\xa0', '\xe2\x80\xa8', ...MARKS];
    fuzz(
      fc.property(mutated(samples, tokens), offsets, charsets, (input, at, charset) => {
        const bytes = Buffer.from(input, 'latin1');
        const headers = { 'content-type': `application/x-ndjson; charset=${charset}` };
        const [whole, split] = [[bytes], cut(bytes, at)].map((chunks) => {
          const { values, complete, error } = watch(
            fake(() => chunked(chunks, headers))
              .api.stream('/x')
              .pipe(ndjson()),
          );
          if (!complete) expect(error.name).toBe('DecodeError');
          return { json: JSON.stringify(values), complete, message: error?.message };
        });
        expect(split).toEqual(whole);
        if (!charset && isNarrow(bytes) && isUtf8(bytes))
          expect(whole).toMatchObject(plainLines(String(bytes)));
      }),
    );
  });

  it('an event stream gives what the HTML standard says and reconnects, wherever the chunks split', () => {
    const text =
      ': hi\r\nretry: 50\nevent: add\nid: €1\ndata: é\ndata:😀\n\ndata\r\rid\n\nid: 2\ndata: lost\n';
    const samples = [
      asBytes(text),
      asBytes(`\ufeff${text}`),
      asBytes(`\ufeff${text}`, 'utf16le'),
      'id: 1\nretry: 9\ndata: a\n\n',
    ];
    const tokens = [...'\r\n\0: 9\x01\x7f', '\n\n', 'data:', 'id:', 'retry:', 'event:', ...MARKS];
    fuzz(
      fc.property(mutated(samples, tokens), offsets, (input, at) => {
        const bytes = Buffer.from(input, 'latin1');
        const [whole, split] = [[bytes], cut(bytes, at)].map((chunks) => {
          const body = chunked(chunks, { 'content-type': 'text/event-stream' });
          const { api } = fake((_, count) => (count === 1 ? body : reply('', 204)));
          const { values, complete, error } = virtually(() => watch(api.events('/x')));
          expect([complete, error]).toEqual([true, undefined]);
          return JSON.stringify(values);
        });
        expect(split).toBe(whole);
        if (isNarrow(bytes)) expect(whole).toBe(JSON.stringify(plainEvents(new TextDecoder().decode(bytes))));
      }),
    );
  });
});

function plainLines(text) {
  const values = [];
  try {
    // Files that were joined have a byte-order mark at the start of any line.
    for (const line of text.split(/\r\n|\r|\n/))
      if (line.trim()) values.push(JSON.parse(line.replace(/^\ufeff/, '')));
    return { json: JSON.stringify(values), complete: true };
  } catch {
    return { json: JSON.stringify(values), complete: false };
  }
}

function plainEvents(text) {
  const events = [];
  let [event, data, id] = ['', '', undefined];
  for (const line of text.split(/\r\n|\r|\n/).slice(0, -1)) {
    const [, name, value = ''] = /^([^:]*)(?:: ?(.*))?$/s.exec(line);
    if (name === 'data') data += `${value}\n`;
    if (name === 'event') event = value;
    if (name === 'id' && !value.includes('\0')) id = value;
    if (line) continue;
    if (data) events.push({ event: event || 'message', data: data.slice(0, -1), id });
    event = data = '';
  }
  return events;
}
