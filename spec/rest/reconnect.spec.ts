import { describe, expect, it } from '@jest/globals';
import { NEVER, throwError } from 'rxjs';
import { chunked, fake, reply, virtually, watch } from './support/fakes.js';

const body = (text) => chunked([text], { 'content-type': 'text/event-stream' });
const down = throwError(() => new Error('down'));

function run(answers, options) {
  const server = fake((_, count) => answers[count - 1] ?? reply('', 204));
  const seen = virtually(() => watch(server.api.events('/x', options)));
  expect(server.open).toBe(0);
  const ids = server.requests.map(({ headers }) => headers['last-event-id']);
  return { ...seen, times: server.times, ids, data: seen.values.map(({ data }) => data) };
}

describe('events with no reconnect option', () => {
  it.each(['POST', 'put', 'PATCH', 'DELETE'])('sends a %s once', (method) => {
    expect(run([body('data: a\n\n')], { method })).toMatchObject({ data: ['a'], times: [0], complete: true });
    expect(run([down], { method })).toMatchObject({ times: [0], error: { name: 'NetworkError' } });
    expect(run([NEVER], { method })).toMatchObject({ times: [0], error: { name: 'RequestTimeoutError' } });
  });

  it.each([
    ['id: 1\n\n', [0, 3000, 6000]],
    ['retry: 5\n', [0, 5, 10]],
    ['id: 1\n', [0]],
    ['id\n\n', [0]],
  ])('after %j sends a POST at %j', (text, times) => {
    expect(run([body(text), down], { method: 'POST' }).times).toEqual(times);
  });

  it.each(['\x01', '\x1b', '\x7f'])('reconnects without an id that holds %j', (character) => {
    const answers = [body(`id: a${character}\ndata: a\n\n`), body('id: b\tc\n\n')];
    expect(run(answers, { headers: { 'last-event-id': '0' } })).toMatchObject({
      values: [{ id: `a${character}` }],
      ids: ['0', undefined, 'b\tc'],
      complete: true,
    });
  });
});

describe('reconnect', () => {
  it.each([false, () => false])('of %p ends as the connection did', (reconnect) => {
    expect(run([body('id: 1\nretry: 1\n\n')], { reconnect })).toMatchObject({ times: [0], complete: true });
    expect(run([down], { reconnect })).toMatchObject({ times: [0], error: { name: 'NetworkError' } });
    expect(run([reply('', 502)], { reconnect })).toMatchObject({ times: [0], error: { status: 502 } });
  });

  it('is asked about every ending, counts from the last event, and keeps the id throughout', () => {
    const asked = [];
    const reconnect = (ending) => (asked.push(ending), ending.attempt * 10);
    const answers = [
      down,
      body('retry: 1\nid: 7\ndata: a\n\n'),
      reply('', 502),
      body(':\n'),
      NEVER,
      body('data: b\n\n'),
    ];
    const { times, ids, data, complete } = run(answers, { method: 'POST', timeout: 5, reconnect });
    expect(asked.map((ending) => [ending.attempt, 'error' in ending && ending.error.name])).toEqual([
      [1, 'NetworkError'],
      [1, false],
      [2, 'HttpError'],
      [3, false],
      [4, 'RequestTimeoutError'],
      [1, false],
    ]);
    expect(times).toEqual([0, 10, 20, 40, 70, 115, 125]);
    expect(ids).toEqual([undefined, undefined, '7', '7', '7', '7', '7']);
    expect([data, complete]).toEqual([['a', 'b'], true]);
  });

  it('is not asked about a 204, or a fault that another connection would repeat', () => {
    const reconnect = () => 0;
    expect(run([], { reconnect })).toMatchObject({ times: [0], complete: true });
    expect(run([reply('<p>')], { reconnect })).toMatchObject({ times: [0], error: { name: 'DecodeError' } });
    expect(run([], { reconnect, headers: { a: '\n' } }).error.name).toBe('RestError');
  });

  it('keeps the stack flat over thousands of connections', () => {
    expect(run(Array(3000).fill(body('data: a\n\n')), { reconnect: () => 0 }).data).toHaveLength(3000);
  });

  it('fails with what it throws, once', () => {
    const error = new Error('mine');
    const reconnect = () => {
      throw error;
    };
    for (const answer of [down, body('')])
      expect(run([answer], { reconnect })).toMatchObject({ times: [0], error });
  });

  it.each([undefined, NaN, -1, true])('must not return %p', (ms) => {
    expect(run([down], { reconnect: () => ms }).error).toMatchObject({
      message: expect.stringContaining(`reconnect must return ms from 0 or false, not ${ms}`),
      cause: { name: 'NetworkError' },
    });
  });

  it('must be false or a function', () => {
    const { times, error } = run([], { reconnect: 500 });
    expect([times, error.message]).toEqual([[], expect.stringContaining('must be false or a function')]);
  });
});
