import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from '@jest/globals';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { until } from '../durable/support/scenario.js';
import { launchBrowser } from '../support/browser.js';
import { cableTo } from '../support/cable.js';
import { deferred } from '../support/commands.js';
import { root, runNode } from '../support/node.js';

const VITE = 'node_modules/vite/bin/vite.js';
const outDir = mkdtempSync(join(tmpdir(), 'board-'));
const MAPS = 'Offline maps for saved trails';
const CHART = 'Elevation chart is blank on very short walks';
// Chromium itself logs every answer with an error status.
const REFUSED = 'Failed to load resource: the server responded with a status of 409 (Conflict)';
const UNREACHABLE = 'Failed to load resource: net::ERR_';

let browser, server, url, profile, page, errors, policy;

async function open(...viteArguments) {
  const env = { ...process.env, BOARD_LATENCY: '0', NO_COLOR: '1', NODE_OPTIONS: '' };
  const args = [VITE, ...viteArguments, '--host', '127.0.0.1', '--port', '0'];
  server = spawn(process.execPath, args, { cwd: root, env, stdio: ['pipe', 'pipe', 'inherit'] });
  url = await new Promise((resolve, reject) => {
    server.stdout.on('data', (text) => /http:\S+/.test(text) && resolve(/http:\S+/.exec(text)[0]));
    server.on('exit', (code) => reject(new Error(`Vite ended with ${code}.`)));
  });
  profile = await browser.newContext();
  errors = [];
  await openTab();
}

async function openTab() {
  page = await profile.newPage();
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(error.message));
  policy = (await page.goto(url)).headers()['content-security-policy'];
  await page.locator('task-card').first().waitFor();
}

const column = (name) => page.getByRole('region', { name, exact: true });
const card = (title, within = page) => within.getByRole('listitem', { name: title, exact: true });
const titles = (name) => column(name).locator('.title').allTextContents();
const focused = () => page.evaluate(() => document.activeElement.ariaLabel);
const idle = () => page.locator('#busy:empty').waitFor({ state: 'attached' });
const unsent = () => page.locator('task-card:has(.unsent:visible) .title').allTextContents();
const fromServer = async (path) => (await fetch(`${url}api/${path}`)).json();
const stored = async (id) => (await fromServer('cards')).find((each) => each.id === id);

async function press(...keys) {
  for (const key of keys) await page.keyboard.press(key);
  await idle();
}

/** Resolves when so many edits would outlast the page. */
async function storedEdits(count) {
  const countRuns = () =>
    new Promise((resolve) => {
      indexedDB.open('board').onsuccess = ({ target: { result: database } }) => {
        database.transaction('runs').objectStore('runs').count().onsuccess = ({ target }) =>
          resolve(target.result);
        database.close();
      };
    });
  await until(async () => (await page.evaluate(countRuns)) === count);
}

/** Keeps matching requests from the server until `release` is called. */
async function hold(pattern) {
  const { promise, resolve } = deferred();
  const requests = [];
  await page.route(pattern, async (route) => {
    requests.push(route.request());
    await promise;
    await route.continue();
  });
  return { requests, release: resolve };
}

beforeAll(async () => {
  await runNode(VITE, 'build', 'examples/board', '--outDir', outDir, '--emptyOutDir');
  browser = await launchBrowser();
});

afterEach(async () => {
  await profile.close();
  server.kill();
  await once(server, 'exit');
  expect(errors).toEqual([]);
});

afterAll(async () => {
  await browser?.close();
  rmSync(outDir, { recursive: true });
});

it('the development server serves the board and its API', async () => {
  await open('examples/board');
  expect(await titles('Done')).toHaveLength(2);
});

describe('the built board', () => {
  beforeEach(() => open('preview', 'examples/board', '--outDir', outDir));

  it('runs under a strict CSP, and shows a title with markup as text', async () => {
    const title = '<img src=x onerror=alert(1)>';
    await page.getByLabel('Add a card to Done').fill(title);
    await press('Enter');
    await page.reload();
    await page.getByRole('button', { name: 'Activity' }).click();
    await page.getByRole('complementary').getByText(title).waitFor();

    expect(policy).toBe("default-src 'self'");
    expect(await card(title).locator('.title').textContent()).toBe(title);
    expect(await page.locator('main img').count()).toBe(0);
  });

  it('moves, reorders, deletes, undoes and redoes by keyboard, and the focus follows', async () => {
    await card(MAPS).focus();
    await press('ArrowDown', 'Shift+ArrowUp');
    expect((await titles('To do')).slice(0, 2)).toEqual([CHART, MAPS]);

    await press('Shift+ArrowRight');
    expect([(await titles('In progress'))[0], await focused()]).toEqual([CHART, CHART]);
    expect(await stored('c2')).toMatchObject({ column: 'doing' });

    await press('Delete');
    expect(await stored('c2')).toBeUndefined();
    expect(await focused()).toBe('Weather warnings along the route');

    await press('Control+z', 'Control+z', 'Control+z');
    expect((await titles('To do')).slice(0, 2)).toEqual([MAPS, CHART]);
    expect(await stored('c2')).toMatchObject({ column: 'todo', rank: 1 });

    await press('Control+Shift+z', 'Control+y');
    expect((await titles('In progress'))[0]).toBe(CHART);
  });

  it('moves a card by dragging and by its buttons', async () => {
    await card(MAPS).dragTo(card('Sign in with a passkey'), {
      sourcePosition: { x: 120, y: 55 },
      targetPosition: { x: 50, y: 5 },
    });
    await idle();
    expect((await titles('Done'))[1]).toBe(MAPS);

    await card(MAPS).getByRole('button', { name: 'Move left' }).click();
    await idle();
    expect(await stored('c1')).toMatchObject({ column: 'doing' });

    await page.getByRole('button', { name: 'Undo' }).click();
    await idle();
    expect(await titles('Done')).toContain(MAPS);
  });

  it('shows a move at once, and rolls it back when the server refuses it', async () => {
    await card(MAPS).focus();
    await press('Shift+ArrowRight', 'ArrowLeft');
    const { release } = await hold('**/api/cards/c2');
    await page.keyboard.press('Shift+ArrowRight');
    expect(await titles('In progress')).toContain(CHART);
    expect(await page.getByRole('status').textContent()).toBe('Saving…');

    release();
    await page.getByRole('alert').getByText('“In progress” is full').waitFor();
    expect([(await titles('To do'))[0], await focused()]).toEqual([CHART, CHART]);
    expect(errors.splice(0)).toEqual([REFUSED]);

    await press('Control+z');
    expect(await titles('To do')).toContain(MAPS);
  });

  it('saves a title as it is typed, and skips the versions in between', async () => {
    const { requests, release } = await hold('**/api/cards/c1');
    await card(MAPS).focus();
    await page.keyboard.press('Enter');
    await Promise.all([page.waitForRequest('**/api/cards/c1'), page.keyboard.type('P')]);
    await page.keyboard.type('aper maps');
    await storedEdits(10);
    release();
    await press('Enter');

    expect(requests.map((request) => request.postDataJSON().title)).toEqual(['P', 'Paper maps']);
    expect(await stored('c1')).toMatchObject({ title: 'Paper maps' });
    expect(await focused()).toBe('Paper maps');
  });

  it('keeps edits through going offline and a reload, shows them as unsent, and then sends them in order', async () => {
    const cable = await cableTo(url);
    await page.goto(cable.url);
    await card(MAPS).waitFor();
    await page.evaluate(() => navigator.serviceWorker.ready.then(() => {}));
    cable.cut();
    await profile.setOffline(true);
    await page.getByLabel('Add a card to Done').fill('Ship it');
    await page.keyboard.press('Enter');
    await card(MAPS).press('Shift+ArrowRight');
    await card(CHART).press('Delete');
    await page.keyboard.press('Control+z');
    await storedEdits(4);

    await page.reload();
    await card(CHART).waitFor();
    // In Chromium 150, a page that a service worker has served forgets the emulated `navigator.onLine`.
    await profile.setOffline(false);
    await profile.setOffline(true);
    await page.getByRole('status').getByText('Offline, 3 unsent').waitFor();
    expect(await unsent()).toEqual([CHART, MAPS, 'Ship it']);
    expect(await titles('In progress')).toContain(MAPS);
    expect(await fromServer('activity')).toEqual([]);

    cable.mend();
    await profile.setOffline(false);
    await idle();
    cable.close();
    expect(await unsent()).toEqual([]);
    expect(
      (await fromServer('activity')).reverse().map(({ title, action }) => `${title}: ${action}`),
    ).toEqual([
      'Ship it: Added to Done',
      `${MAPS}: Moved to In progress`,
      `${CHART}: Deleted`,
      `${CHART}: Added to To do`,
    ]);
    errors = errors.filter((error) => !error.startsWith(UNREACHABLE));
  });

  it("shows another tab's edits, and sends them once that tab is closed, with no card added twice", async () => {
    const first = page;
    const reachedServer = deferred();
    await first.route('**/api/cards', (route) => route.fetch().then(reachedServer.resolve));
    await first.getByLabel('Add a card to Done').fill('Ship it');
    await first.keyboard.press('Enter');
    await card(MAPS).press('Shift+ArrowRight');
    await Promise.all([reachedServer.promise, storedEdits(2)]);

    await openTab();
    await card(MAPS, column('In progress')).waitFor();
    expect(await unsent()).toEqual([MAPS, 'Ship it']);
    await first.close();
    await idle();
    expect((await fromServer('activity')).map(({ action }) => action)).toEqual([
      'Moved to In progress',
      'Added to Done',
    ]);
    expect([await unsent(), await card('Ship it').count()]).toEqual([[], 1]);
  });

  it('searches as you type, and abandons a search that is overtaken', async () => {
    await page.route('**/api/cards?q=map', () => {});
    await press('/');
    await Promise.all([page.waitForRequest('**/api/cards?q=map'), page.keyboard.type('map')]);
    const [abandoned] = await Promise.all([page.waitForEvent('requestfailed'), page.keyboard.type('s')]);
    await idle();

    expect(abandoned.url()).toMatch(/q=map$/);
    expect(await page.locator('task-card .title').allTextContents()).toEqual([MAPS]);
  });

  it('reuses the elements of cards that a search has hidden', async () => {
    const before = await page.evaluateHandle(() => new Set(document.querySelectorAll('task-card')));
    for (const text of ['no such card', '']) {
      await page.getByRole('searchbox').fill(text);
      await idle();
    }
    const reused = (old) =>
      [...document.querySelectorAll('task-card')].filter((each) => old.has(each)).length;
    expect(await page.evaluate(reused, before)).toBe(10);

    await card(CHART).getByRole('button', { name: 'Delete' }).click();
    await idle();
    expect([await stored('c2'), await page.locator('task-card').count()]).toEqual([undefined, 9]);
  });

  it('fetches the activity panel on first use, and its mappings go when it closes', async () => {
    await page.evaluate(() => navigator.serviceWorker.ready.then(() => {}));
    const requested = [];
    page.on('request', (request) => requested.push(request.url()));
    const toggle = () => page.getByRole('button', { name: 'Activity' }).click();
    await toggle();
    await page.getByText('2 of 10 cards done').waitFor();
    expect(requested[0]).toMatch(/open-activity.*\.js$/);

    await card(MAPS).press('Shift+ArrowRight');
    await page.getByText('Moved to In progress').waitFor();
    await toggle();
    await page.getByRole('complementary').waitFor({ state: 'detached' });
    requested.length = 0;
    await card(MAPS).focus();
    await press('Shift+ArrowRight');
    await press('Shift+ArrowLeft');
    expect(requested).toEqual([`${url}api/cards/c1`, `${url}api/cards/c1`]);
  });

  it('fetches the inspector on first use, shows runs in it, and closes it', async () => {
    const button = page.getByRole('button', { name: 'Inspector', exact: true });
    await Promise.all([page.waitForRequest(/inspect.*\.js$/), button.click()]);
    await page.locator('#timeline > *').waitFor();
    await card(MAPS).press('Shift+ArrowRight');
    await page.locator('#timeline').getByText('SendMove').waitFor();

    await button.click();
    await page.locator('#timeline:empty').waitFor({ state: 'attached' });
    expect(await button.getAttribute('aria-pressed')).toBe('false');
  });
});
