import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from '@jest/globals';
import { launchBrowser, launchWithProfile } from '../support/browser.js';
import { expectToResume, readFixture } from './fixtures/resume.js';
import { useFolders } from './support/folder.js';
import { blankTab, openTab, shopPage } from './support/in-tabs.js';
import { until } from './support/scenario.js';
import { repeating, ROLLED_BACK, startShop, STEPS, UNDOS } from './support/shop-server.js';

const newFolder = useFolders();
let browser, files, profile, shop;

beforeAll(async () => void ([browser, files] = await Promise.all([launchBrowser(), shopPage()])));
afterAll(() => browser?.close());
beforeEach(async () => void ([profile, shop] = await Promise.all([browser.newContext(), startShop(files)])));
afterEach(() => Promise.all([profile.close(), shop.close()]));

/** Opens a tab, and leaves it waiting for the answer to this action. */
async function tabAt(action, order, inProfile = profile) {
  const tab = await openTab(inProfile, shop);
  const [release] = await Promise.all([shop.reaches(action, order), tab.start(order)]);
  return { ...tab, release };
}

function expectOnce(order, repeated) {
  const [requests, effects] = order === 'refused' ? [[...STEPS, ...UNDOS], ROLLED_BACK] : [STEPS, STEPS];
  expect([shop.requestsOf(order), shop.effectsOf(order)]).toEqual([repeating(requests, repeated), effects]);
}

const MOMENTS = [
  ...STEPS.map((step) => [step, 'a', 'Confirm a']),
  ...UNDOS.map((undo) => [undo, 'refused', 'Error: refused']),
];

describe('a run in a browser', () => {
  it.each(MOMENTS)(
    'is taken over by another tab, when its own is closed in %s',
    async (action, order, outcome) => {
      const first = await tabAt(action, order);
      const second = await openTab(profile, shop);
      await first.page.close();
      expect(await second.outcome(order)).toBe(outcome);
      expectOnce(order, action);
    },
  );

  it.each([MOMENTS[1], MOMENTS[5]])('goes on after a reload in %s', async (action, order, outcome) => {
    const tab = await tabAt(action, order);
    await tab.page.reload();
    await tab.open();
    expect(await tab.outcome(order)).toBe(outcome);
    expectOnce(order, action);
  });

  it('goes on after the whole browser is killed', async () => {
    const folder = newFolder();
    const killed = await launchWithProfile(folder);
    const tab = await tabAt('Charge', 'a', killed);
    await Promise.all([shop.reaches('undo Charge', 'refused'), tab.start('refused')]);
    await tab.start('a2');
    const session = await killed.browser().newBrowserCDPSession();
    const { processInfo } = await session.send('SystemInfo.getProcessInfo');
    const gone = killed.waitForEvent('close');
    // Playwright makes the browser the leader of a process group, so all of its processes die at once.
    process.kill(-processInfo.find(({ type }) => type === 'browser').id, 'SIGKILL');
    await gone;

    const next = await launchWithProfile(folder);
    try {
      const { outcome } = await openTab(next, shop);
      expect(await Promise.all(['a', 'a2', 'refused'].map(outcome))).toEqual([
        'Confirm a',
        'Confirm a2',
        'Error: refused',
      ]);
    } finally {
      await next.close();
    }
    expectOnce('a', 'Charge');
    expectOnce('a2', undefined);
    expectOnce('refused', 'undo Charge');
  });

  it('is handed over by a tab that freezes, which then records nothing more', async () => {
    const first = await tabAt('Charge', 'a');
    const second = await openTab(profile, shop);
    // Headless Chromium freezes no tab. Here the event is all of it, and then the tab's claims go unanswered.
    await first.page.evaluate(() => {
      navigator.locks.request = () => new Promise(() => {});
      document.dispatchEvent(new Event('freeze'));
    });
    expect(await second.outcome('a')).toBe('Confirm a');
    first.release();
    await first.page.evaluate(() => document.dispatchEvent(new Event('resume')));
    expect([await first.outcome('a'), await first.errors()]).toEqual(['Confirm a', []]);
    expectOnce('a', 'Charge');
  });

  it('is worked on by one tab at a time, in the order of its key, when two start the same runs at once', async () => {
    const tabs = await Promise.all([openTab(profile, shop), openTab(profile, shop)]);
    const orders = Array.from({ length: 24 }, (_, n) => `${'abc'[n % 3]}${n}`);
    const place = ({ page }) =>
      page.evaluate(async (orders) => {
        await Promise.all(orders.map((order) => globalThis.worker.start(order)));
        return Promise.all(orders.map(globalThis.worker.outcome));
      }, orders);
    const receipts = orders.map((order) => `Confirm ${order}`);
    expect(await Promise.all(tabs.map(place))).toEqual([receipts, receipts]);
    for (const key of 'abc') {
      expect(shop.requests.filter(({ order }) => order[0] === key).map(({ order }) => order)).toEqual(
        orders.filter((order) => order[0] === key).flatMap((order) => STEPS.map(() => order)),
      );
    }
  });
});

describe('an IndexedDB database', () => {
  const dump = ({ page }) => page.evaluate(() => globalThis.app.dump('shop'));
  const restore = ({ page }, data) => page.evaluate((data) => globalThis.app.restore('shop', data), data);

  it('of format 1 is resumed', async () => {
    const { database, requests } = readFixture('indexeddb-1.json');
    const tab = await blankTab(profile, shop);
    await restore(tab, database);
    await expectToResume(shop, requests, () => tab.open().then(() => tab));
  });

  it.each([
    ['has a newer format', { version: 2 }, 'is in format 2, and this rxlegs reads only up to format 1'],
    [
      "is something else's",
      { stores: { notes: { options: {}, indexes: [], keys: [1], values: ['a'] } } },
      'something else uses that name',
    ],
  ])('that %s is refused, and left as it is', async (_, change, message) => {
    const tab = await blankTab(profile, shop);
    await restore(tab, { ...readFixture('indexeddb-1.json').database, ...change });
    const before = await dump(tab);
    await expect(tab.open()).rejects.toThrow(message);
    expect(await dump(tab)).toEqual(before);
  });

  it('needs Web Locks, and a page without them is told', async () => {
    const tab = await blankTab(profile, shop);
    await tab.page.evaluate(() => delete Navigator.prototype.locks);
    await expect(tab.open()).rejects.toThrow('needs Web Locks, which a browser gives only to pages on HTTPS');
  });

  it('whose quota is full fails the start that does not fit, and loses no other', async () => {
    const tab = await blankTab(profile, shop);
    const session = await profile.newCDPSession(tab.page);
    await session.send('Storage.overrideQuotaForOrigin', { origin: shop.url, quotaSize: 1_000_000 });
    await tab.open();
    const [release] = await Promise.all([shop.reaches('Charge', 'a'), tab.start('a')]);
    // Random, since the browser compresses what it stores.
    const note = Array.from({ length: 400_000 }, Math.random).join();
    await expect(tab.start('b', { note })).rejects.toThrow("'shop': the site's storage quota is full");
    release();
    expect([await tab.outcome('a'), await tab.outcome('b')]).toEqual([
      'Confirm a',
      expect.stringContaining("no run 'b'"),
    ]);
  });

  it('that a newer page upgrades is let go of, and its old tab is told to reload', async () => {
    const [old, newer] = [await openTab(profile, shop), await blankTab(profile, shop)];
    await restore(newer, { version: 2, stores: {} });
    expect(await until(async () => (await old.errors())[0])).toMatch(
      /upgraded it to format 2. Reload this page/,
    );
    await expect(old.start('a')).rejects.toThrow('Reload this page');
  });

  it('whose upgrade another tab blocks is refused, with what to do', async () => {
    const [blocker, tab] = [await blankTab(profile, shop), await blankTab(profile, shop)];
    await restore(blocker, readFixture('indexeddb-1.json').database);
    await blocker.page.evaluate(
      () =>
        new Promise((resolve) => {
          indexedDB.open('shop').onsuccess = ({ target }) => {
            globalThis.keptOpen = target.result;
            indexedDB.open('shop', 2).onblocked = () => resolve(null);
          };
        }),
    );
    await tab.page.clock.install();
    const refused = expect(tab.open()).rejects.toThrow(
      'blocked by a tab that keeps it open. Close the other tabs',
    );
    await tab.page.clock.runFor(10_000);
    await refused;
  });
});
