// The defaults that take too long to meet on a real clock.
import { afterEach, beforeEach, describe, expect, it, jest } from '@jest/globals';
import { durable, memoryEngine } from 'rxlegs/durable';
import { command, open } from './support/app.js';
import { shop } from './support/promise-scenarios.js';
import { play } from './support/scenario.js';

const DAY = 24 * 60 * 60 * 1000;

beforeEach(
  () => void jest.useFakeTimers({ now: 0, doNotFake: ['setImmediate', 'nextTick', 'queueMicrotask'] }),
);
afterEach(() => void delete globalThis.document);

/** Its contexts are destroyed on the real clock. */
function scenario(name, work) {
  it(name, () => play((kit) => work(kit).finally(() => jest.useRealTimers()), memoryEngine(), expect));
}

/** Moves the clock, and lets the runs do all that they then can. */
async function pass(ms) {
  jest.advanceTimersByTime(ms);
  for (let turn = 0; turn < 100; turn++) await new Promise(setImmediate);
}

/** Kills a run's worker so many times, and gives the run's status under the next. */
async function statusAfterDeaths(kit, deaths) {
  const { Shop, hold } = shop();
  const release = hold('A x');
  let app = await open(kit, [Shop]);
  await app.runs.start(Shop, 'x');
  for (let death = 0; death < deaths; death++) {
    await pass(0);
    await Promise.all([app.crash(), pass(0).then(() => pass(0))]);
    app = await open(kit, [Shop]);
  }
  release({ isDead: true });
  await pass(0);
  await app.reported(0);
  return app.statusOf('x');
}

describe('by default', () => {
  scenario('an undo is tried 5 times, with waits that double from 1 s', async (kit) => {
    const { Shop, log, fail } = shop();
    const { runs, reported, statusOf } = await open(kit, [Shop]);
    fail('B x');
    fail('undo A x');
    await runs.start(Shop, 'x');
    await pass(0);
    const tries = [];
    for (const ms of [999, 1, 1999, 1, 3999, 1, 7999, 1]) {
      await pass(ms);
      tries.push(log.filter((entry) => entry === 'undo A x').length);
    }
    expect([tries, await statusOf('x')]).toEqual([[1, 2, 2, 3, 3, 4, 4, 5], 'parked']);
    await reported();
  });

  scenario('a finished run is kept for 7 days', async (kit) => {
    const { Shop } = shop();
    const { context, statusOf } = await open(kit, [Shop]);
    await context.call(Shop, 'x');
    jest.setSystemTime(7 * DAY - 61_000);
    await pass(60_000);
    expect(await statusOf('x')).toBe('succeeded');
    await pass(60_000);
    expect(await statusOf('x')).toBeUndefined();
  });

  scenario('destroy() waits 10 s for a step in flight', async (kit) => {
    const { Shop, hold } = shop();
    const { context, runs } = await open(kit, [Shop], { stopTimeout: undefined });
    hold('A x');
    await runs.start(Shop, 'x');
    await pass(0);
    void context.destroy();
    await pass(0);
    await pass(9_999);
    expect(context.state).toBe('destroying');
    await pass(1);
    expect(context.state).toBe('destroyed');
  });

  scenario('a run outlasts 5 deaths in a row', async (kit) => {
    expect(await statusAfterDeaths(kit, 5)).toBe('succeeded');
  });

  scenario('a run is parked after the sixth', async (kit) => {
    expect(await statusAfterDeaths(kit, 6)).toBe('parked');
  });

  scenario('closed tabs never park a run', async (kit) => {
    globalThis.document = {};
    expect(await statusAfterDeaths(kit, 12)).toBe('succeeded');
  });

  scenario('list() gives 1,000 runs, and unfinished$ all of them', async (kit) => {
    const Shop = durable('shop', command('Idle', { execute() {} }));
    const { runs } = await open(kit, [Shop], { concurrency: 0 });
    await Promise.all(Array.from({ length: 1001 }, () => runs.start(Shop)));
    const unfinished = await new Promise((resolve) => runs.unfinished$(Shop).subscribe(resolve));
    expect([(await runs.list()).length, unfinished.length]).toEqual([1000, 1001]);
  });
});
