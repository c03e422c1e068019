import { describe, expect, it, jest } from '@jest/globals';
import fc from 'fast-check';
import { asyncScheduler, lastValueFrom, mergeMap, tap, throwError, timer } from 'rxjs';
import { bearer } from 'rxlegs/rest';
import { fake, later, reply, virtually, watch } from './support/fakes.js';

const EVENT_STREAM = { 'content-type': 'text/event-stream' };

/** A token is its user's name and a number. `answer` takes 10 ms, and a refresh 100. */
function setUp(answer, renew = (session) => timer(100).pipe(tap(() => session.number++))) {
  const session = { user: 'ada', number: 1 };
  const refresh = jest.fn(() => renew(session));
  const token = () => session.user && `${session.user}${session.number}`;
  const server = fake(answer, { interceptors: [bearer({ token, refresh, user: () => session.user })] });
  const tokens = () => server.requests.map(({ headers }) => headers.authorization?.slice('Bearer '.length));
  const switchAt = (ms, call) =>
    virtually(() => (asyncScheduler.schedule(() => (session.user = 'bob'), ms), watch(call)));
  return { ...server, session, refresh, tokens, switchAt };
}
const expired = ({ headers }) => later(10, headers.authorization?.endsWith('2') ? reply(1) : reply('', 401));

describe('bearer with user', () => {
  it('sends a call again while the user stays', () => {
    const { api, tokens } = setUp(expired);
    expect(virtually(() => watch(api.post('/x'))).values).toEqual([1]);
    expect(tokens()).toEqual(['ada1', 'ada2']);
  });

  it.each([
    ['before the 401', 5, 0],
    ['during the refresh', 50, 1],
  ])('lets the 401 stand if another signs in %s', (_when, ms, refreshes) => {
    const { api, tokens, switchAt, refresh } = setUp(expired);
    expect(switchAt(ms, api.post('/x')).error.status).toBe(401);
    expect([tokens(), refresh.mock.calls.length]).toEqual([['ada1'], refreshes]);
  });

  it.each([
    ['put', () => reply('', 503)],
    ['pages', () => later(10, reply(1, 200, { link: '<y>; rel=next' }))],
    ['events', (_, count) => (count > 1 ? reply('', 204) : reply('', 200, EVENT_STREAM))],
  ])('ends %s in place of sending its next request as another', (method, answer) => {
    const { api, tokens, switchAt } = setUp(answer);
    expect(switchAt(5, api[method]('/x')).error).toMatchObject({
      name: 'RestError',
      message: expect.stringContaining('the user has changed'),
    });
    expect(tokens()).toEqual(['ada1']);
  });

  it('never sends one call as two users, whatever the answers and whenever the change', () => {
    const statuses = fc.array(fc.constantFrom(401, 503), { maxLength: 6 });
    fc.assert(
      fc.property(statuses, fc.nat(600), (answers, ms) => {
        const { api, tokens, switchAt } = setUp((_, count) => later(10, reply(1, answers[count - 1] ?? 200)));
        const { complete, error } = switchAt(ms, api.put('/x', 1, { retry: { count: 9, delay: () => 50 } }));
        expect(complete || Boolean(error)).toBe(true);
        expect(tokens().filter((token) => !token.startsWith('ada'))).toEqual([]);
      }),
      { seed: 18 },
    );
  });

  it('takes a new subscription for a new call', () => {
    const { api, session, tokens } = setUp(() => reply(1));
    const call = api.get('/me');
    watch(call);
    session.user = 'bob';
    watch(call);
    expect(tokens()).toEqual(['ada1', 'bob1']);
  });

  it('keeps the cause when a failed refresh signs the user out', () => {
    const signOut = (session) =>
      timer(20).pipe(mergeMap(() => ((session.user = undefined), throwError(() => new Error('no')))));
    const { api } = setUp(({ meta }) => later(meta.ms, reply('', 401)), signOut);
    const seen = virtually(() => [10, 500].map((ms) => watch(api.get('/x', { meta: { ms } }))));
    expect(seen.map(({ error }) => [error.status, error.cause.message])).toEqual(Array(2).fill([401, 'no']));
  });

  it('sends nothing if the user changes while the token is awaited, unless there was none', async () => {
    function send(current) {
      const options = { token: async () => (current = 'bob'), user: async () => current };
      return lastValueFrom(fake(() => reply(1)).api.post('/x', 1, { interceptors: [bearer(options)] }));
    }
    await expect(send('ada')).rejects.toThrow('the user has changed');
    expect(await send(undefined)).toBe(1);
  });
});
