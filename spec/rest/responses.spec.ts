import { describe, expect, it } from '@jest/globals';
import {
  catchError,
  concat,
  delay,
  EMPTY,
  from,
  lastValueFrom,
  map,
  NEVER,
  of,
  throwError,
  toArray,
} from 'rxjs';
import * as rest from 'rxlegs/rest';
import { z } from 'zod';
import { BASE, chunked, fake, reply, virtually, watch } from './support/fakes.js';

const { json, text, validate } = rest;
const typed = (type, body, status = 200) =>
  fake(() => reply(body, status, { 'content-type': type }), { retry: 0 });
const utf16 = (string) => Buffer.from(string, 'utf16le');

describe('JSON', () => {
  const source = '{\n"price": "€ café"\n}\n';

  it.each([
    ['clean', '', Buffer.from(source)],
    ['with CRLF', '', Buffer.from(source.replaceAll('\n', '\r\n'))],
    ['with a mark', 'latin1', Buffer.from(`\ufeff${source}`)],
    ['as UTF-16LE', 'utf-8', utf16(`\ufeff${source}`)],
    ['as UTF-16BE', '', utf16(`\ufeff${source}`).swap16()],
    ['as UTF-16 with no mark', 'utf-16', utf16(source).swap16()],
    ['as windows-1252', '"Windows-1252"', Buffer.from(source.replace('€', '\x80'), 'latin1')],
    ['as UTF-8 under a wrong label', 'iso-8859-1', Buffer.from(source)],
    ['as UTF-8 under an unknown label', 'utf8mb4', Buffer.from(source)],
  ])('saved %s gives the same value', (_name, charset, bytes) => {
    const { api, raw } = typed(`application/json; Charset=${charset}`, bytes);
    expect(watch(api.get('/x')).values).toEqual([{ price: '€ café' }]);
    expect(watch(raw.get('/x').pipe(json())).values).toEqual([{ price: '€ café' }]);
  });

  it('in ISO-2022-JP is not taken for the UTF-8 that it also is', () => {
    expect(
      watch(typed('application/json;charset=iso-2022-jp', '"\x1b$BF|\x1b(B"').api.get('/x')).values,
    ).toEqual(['日']);
  });

  it('is null when there are no bytes, whatever the headers say', () => {
    expect(watch(fake(() => reply('', 200, { 'content-length': '5' })).api.get('/x')).values).toEqual([null]);
    expect(watch(fake(() => reply('\ufeff')).api.get('/x')).values).toEqual([null]);
    expect(watch(fake(() => reply('1', 200, { 'content-length': '0' })).api.get('/x')).values).toEqual([1]);
  });

  it('that is malformed shows the status, the type and the start of the text', () => {
    const { error } = watch(
      typed('text/html', `<p>\n${'x'.repeat(500)}`)
        .raw.get('/x?key=secret')
        .pipe(json()),
    );
    expect(error).toBeInstanceOf(rest.DecodeError);
    expect(error.message).toBe(
      `GET ${BASE}/x answered 200 (text/html): the body is not JSON: <p> ${'x'.repeat(96)}…`,
    );
  });

  it('is parsed by parseJson, the call’s before the client’s', () => {
    const { api, raw } = fake(() => reply('9007199254740993'), { parseJson: BigInt });
    expect(watch(api.get('/x')).values).toEqual([9007199254740993n]);
    expect(watch(raw.get('/x').pipe(json())).values).toEqual([9007199254740993n]);
    expect(watch(api.get('/x', { parseJson: String })).values).toEqual(['9007199254740993']);
  });

  it('can be read from a response that no client gave', () => {
    expect(watch(of(reply([1])).pipe(json())).values).toEqual([[1]]);
  });
});

describe('text', () => {
  const read = (type, bytes) => watch(typed(type, bytes).raw.get('/x').pipe(text()));

  it('follows the mark, then the declared charset, then UTF-8', () => {
    expect(read('text/plain; charset=latin1', Buffer.from('\ufeffé')).values).toEqual(['é']);
    expect(read('text/plain; charset=latin1', Buffer.from('é')).values).toEqual(['Ã©']);
    expect(read('text/plain; a="; charset=latin1"', Buffer.from('é')).values).toEqual(['é']);
    expect(read('text/plain', '').values).toEqual(['']);
  });

  it('never holds replacement characters', () => {
    const { error } = read('text/plain', Buffer.from('caf\xe9', 'latin1'));
    expect(error).toBeInstanceOf(rest.DecodeError);
    expect(error.message).toBe(`GET ${BASE}/x answered 200 (text/plain): the body is not valid utf-8.`);
  });
});

describe('a result', () => {
  const add = (suffix) => map((value) => `${value}${suffix}`);

  it('of a RestClient is the response, with its chunks joined', () => {
    const { values } = watch(fake(() => chunked(['a', 'b'])).raw.get('/x'));
    expect(values).toEqual([{ ...reply('ab'), url: `${BASE}/x` }]);
  });

  it('goes through the client’s processors, the call’s and then the schema', () => {
    const { api } = fake(() => reply('"a"'), { processors: [add('b'), add('c')] });
    const options = { processors: [add('d')], schema: z.string().toUpperCase() };
    expect(watch(api.get('/x', options)).values).toEqual(['ABCD']);
    expect(watch(api.get('/x', { ...options, response: true })).values).toMatchObject([
      { status: 200, body: 'ABCD' },
    ]);
  });

  it('of a RestClient is decoded by its processors', () => {
    const { raw } = fake(() => reply('a'));
    expect(watch(raw.get('/x', { processors: [text()] })).values).toEqual(['a']);
    expect(watch(raw.get('/x', { processors: [text()], response: true })).values).toMatchObject([
      { body: 'a' },
    ]);
    expect(watch(raw.get('/x', { response: true })).values).toMatchObject([{ body: Uint8Array.of(97) }]);
  });

  it('can come from a processor that catches a failure', () => {
    const options = { processors: [catchError(() => of('none'))], response: true, retry: 0 };
    const answered = (response) => watch(fake(() => response).api.get('/x', options)).values;
    expect(answered(reply('', 404))).toMatchObject([{ status: 404, body: 'none' }]);
    expect(answered(throwError(() => new Error('down')))).toMatchObject([{ status: 0, body: 'none' }]);
  });

  it('may wait in a processor for longer than the timeout', () => {
    const seen = virtually(() =>
      watch(fake(() => reply(1)).api.get('/x', { timeout: 5, processors: [delay(50)] })),
    );
    expect(seen).toMatchObject({ values: [1], complete: true });
  });
});

describe('a schema', () => {
  it('that is not met gives its issues, and says where', () => {
    const { api } = fake(() => reply({ ids: ['a', 'b', 'c', 'd', 'e'] }));
    const { error } = watch(api.get('/x', { schema: z.object({ ids: z.array(z.number('no')) }) }));
    expect(error).toBeInstanceOf(rest.ValidationError);
    expect(error.issues).toHaveLength(5);
    expect(error.message).toBe(
      `GET ${BASE}/x: the result does not fit the schema: ids.0: no; ids.1: no; ids.2: no; and 2 more`,
    );
  });

  it('may be asynchronous, and keeps any number of values in order', async () => {
    const numbers = Array.from({ length: 5000 }, (_, i) => i);
    const schema = { '~standard': { validate: (value) => (value ? { value } : Promise.resolve({ value })) } };
    expect(await lastValueFrom(from(numbers).pipe(validate(schema), toArray()))).toEqual(numbers);
    const refused = of(1).pipe(validate(z.number().refine(async () => false)));
    await expect(lastValueFrom(refused)).rejects.toBeInstanceOf(rest.ValidationError);
  });

  it('that is not one is refused before anything is sent', () => {
    const { api, requests } = fake();
    expect(watch(api.post('/x', 1, { schema: {} })).error.message).toContain('not a Standard Schema');
    expect(requests).toEqual([]);
  });
});

describe('an HttpError', () => {
  const errorFor = (type, body) => watch(typed(type, body, 400).api.get('/x?key=secret')).error;

  it('names the method, origin, path and status, and nothing more', () => {
    const error = errorFor('text/plain', 'no');
    expect(error).toBeInstanceOf(rest.HttpError);
    expect(String(error)).toBe(`HttpError: GET ${BASE}/x failed with status 400.`);
    expect(error.headers.get('content-type')).toBe('text/plain');
  });

  it.each([
    ['application/vnd.api+json', '{"a":1}', { a: 1 }],
    ['application/json', '<html>', '<html>'],
    ['application/json', '', null],
    ['text/plain', '{"a":1}', '{"a":1}'],
    ['text/html; charset=latin1', Uint8Array.of(0xe9), 'é'],
    ['text/html', Uint8Array.of(0xe9), Uint8Array.of(0xe9)],
    ['image/png', 'a', Uint8Array.of(97)],
  ])('decodes a body of %s, %j', (type, body, decoded) => {
    expect(errorFor(type, body).body).toEqual(decoded);
    expect(errorFor(type, body).problem).toBeUndefined();
  });

  it('has a problem, whose members of the wrong type are ignored', () => {
    const problem = { type: 'https://h/credit', title: 'No credit', status: 403, balance: 30 };
    expect(errorFor('Application/Problem+JSON; charset=utf-8', problem).problem).toEqual(problem);
    const wrong = { type: 1, status: '403', detail: 'd' };
    expect(errorFor('application/problem+json', wrong).problem).toEqual({ type: 'about:blank', detail: 'd' });
    expect(errorFor('application/problem+json', []).problem).toBeUndefined();
  });
});

describe('failures', () => {
  it.each(Object.keys(rest).filter((name) => name.endsWith('Error')))(
    '%s is a RestError of that name',
    (name) => {
      const error = new rest[name]('message', reply());
      expect(error).toBeInstanceOf(rest.RestError);
      expect(error.name).toBe(name);
    },
  );

  it('of a transport become NetworkErrors that keep the cause but not its URLs', () => {
    const cause = new Error(`No route to ${BASE}/x?key=secret today`);
    const { error } = watch(fake(() => throwError(() => cause), { retry: 0 }).api.get('/x?key=secret'));
    expect(error).toBeInstanceOf(rest.NetworkError);
    expect(error).toMatchObject({ cause, message: `GET ${BASE}/x failed: No route to … today` });
    expect(watch(fake(() => EMPTY, { retry: 0 }).api.get('/x')).error).toBeInstanceOf(rest.NetworkError);
  });

  it('of a progress callback pass unchanged, with no retry', () => {
    const error = new Error('bug');
    const server = fake((request) => (request.progress({ loaded: 1 }), NEVER));
    const progress = () => {
      throw error;
    };
    expect(watch(server.api.get('/x', { progress })).error).toBe(error);
    expect([server.requests.length, server.open]).toEqual([1, 0]);
  });

  it('include a body one byte over the limit, where reading stops', () => {
    expect(watch(fake(() => chunked(['12', '34'])).api.get('/x', { maxBodyBytes: 4 })).values).toEqual([
      1234,
    ]);
    const server = fake(() => concat(chunked(['12', '345']), NEVER), { maxBodyBytes: 4 });
    expect(watch(server.api.get('/x')).error).toBeInstanceOf(rest.BodyTooLargeError);
    expect(server.open).toBe(0);
  });

  it('include a body over 64 MiB by default', () => {
    const mebibyte = reply(new Uint8Array(2 ** 20));
    const { error } = watch(fake(() => from([...Array(64).fill(mebibyte), reply('1')])).raw.get('/x'));
    expect(error.message).toBe(
      `GET ${BASE}/x: the body is over 67108864 bytes. Raise maxBodyBytes to read it.`,
    );
  });
});
