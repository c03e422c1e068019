import { afterAll, afterEach, beforeAll, beforeEach, expect, it } from '@jest/globals';
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { launchBrowser } from '../support/browser.js';
import { root } from '../support/node.js';

let browser, vite, url, page, complaints;

const text = (selector) => page.locator(selector).textContent();
const roster = () => page.getByRole('list', { name: 'In the arena' }).getByRole('listitem').allTextContents();
const problems = () => page.getByRole('list', { name: 'Problems' }).getByRole('listitem').allTextContents();
const press = (name) => page.getByRole('button', { name, exact: true }).click();
const picture = () => page.locator('canvas').evaluate((canvas) => canvas.toDataURL());

/** The page's clock stands still unless it is run, so the game goes the same way on any machine. */
async function runUntil(isDone, seconds) {
  for (let second = 0; second < seconds && !(await isDone()); second++) await page.clock.runFor(1000);
  expect(await isDone()).toBe(true);
}

async function edit(...replacements) {
  const source = page.getByLabel('arena.xml');
  const xml = replacements.reduce((soFar, [from, to]) => soFar.replace(from, to), await source.inputValue());
  await source.fill(xml);
  await page.clock.runFor(400);
  return (piece) => xml.split('\n').findIndex((line) => line.includes(piece)) + 1;
}

beforeAll(async () => {
  const command = ['node_modules/vite/bin/vite.js', 'examples/arena', '--host=127.0.0.1', '--port=0'];
  vite = spawn(process.execPath, command, {
    cwd: root,
    env: { ...process.env, NO_COLOR: '1', NODE_OPTIONS: '' },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  for await (const line of createInterface(vite.stdout)) if ((url = /http:\S+/.exec(line)?.[0])) break;
  if (!url) throw new Error('Vite ended without serving the arena.');
  vite.stdout.resume();
  browser = await launchBrowser();
}, 120_000);

afterAll(async () => {
  vite?.kill();
  await browser?.close();
});

beforeEach(async () => {
  // Narrow, as drawing without a GPU is most of the time taken.
  page = await browser.newPage({ viewport: { width: 420, height: 900 } });
  complaints = [];
  page.on('console', (message) => /error|warn/.test(message.type()) && complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.message));
  await page.addInitScript(() => {
    let seed = 7;
    Math.random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  });
  await page.clock.install({ time: 0 });
  await page.clock.pauseAt(3_600_000);
  await page.goto(url, { timeout: 100_000 });
  await page.getByRole('status').getByText('Loaded').waitFor();
  await page.clock.runFor(100);
}, 120_000);

afterEach(async () => {
  await page.close();
  expect(complaints).toEqual([]);
});

it('scores while the player fights, ends when the hull is gone, and starts again', async () => {
  await press('Play');
  await page.keyboard.down('Space');
  await runUntil(async () => (await text('#score')) !== '0', 15);
  await page.keyboard.up('Space');

  await edit(['max: 5; grace: 1.2', 'max: 1; grace: 0']);
  await press('Boss');
  await page.keyboard.press('Escape');
  await runUntil(() => page.getByText('Game over').isVisible(), 60);
  const [score, hull] = [await text('#score'), await text('#hull')];
  expect([hull, await text('#best')]).toEqual(['□□□□□', score]);

  await page.keyboard.press('Enter');
  await page.clock.runFor(100);
  expect([await text('#score'), await text('#hull'), await text('#best')]).toEqual(['0', '■', score]);
}, 240_000);

it('moves the ship with the keys', async () => {
  const isShipAt = (x) =>
    page.locator('canvas').evaluate((canvas, share) => {
      const patch = new OffscreenCanvas(12, 12).getContext('2d');
      patch.drawImage(canvas, 6 - canvas.width * share, 6 - canvas.height / 2);
      const { data } = patch.getImageData(0, 0, 12, 12);
      return data.some((green, at) => at % 4 === 1 && green > 150 && data[at - 1] < 120);
    }, x);
  await press('Play');
  await page.clock.runFor(300);
  expect(await isShipAt(0.5)).toBe(true);
  await page.keyboard.down('ArrowLeft');
  await page.clock.runFor(1800);
  expect(await isShipAt(0.02)).toBe(true);
}, 120_000);

it('applies a good edit to the next spawn, and lists the problems of a bad one while the game goes on', async () => {
  await press('Play');
  await press('Boss');
  await edit(['label: Warden', 'label: "<b>Queen</b>"']);
  expect(await text('#status')).toContain('Applied');
  await press('Boss');
  await page.clock.runFor(50);
  expect(await roster()).toEqual(expect.arrayContaining(['<b>Queen</b> × 1', 'Warden × 1']));

  const lineOf = await edit(['Queen', 'King'], ['weave:', 'waeve:'], ['class="Splits"', 'class="Split"']);
  expect(await problems()).toEqual([
    `Line ${lineOf('waeve')}Unknown property 'waeve' of Chase. Did you mean 'weave'?`,
    `Line ${lineOf('"Split"')}Unknown class 'Split': nothing is registered by that name. Did you mean 'Splits'?`,
  ]);
  const before = await picture();
  await press('Boss');
  await page.clock.runFor(50);
  expect(await roster()).toContain('<b>Queen</b> × 2');
  expect(await picture()).not.toBe(before);

  await press('Reset');
  await edit(['<component class="Body"/>', ''], [/#\w+~\.Body .*/g, '']);
  expect((await problems())[0]).toContain('Nothing is mapped for Body (Drone → Shape → Body)');
}, 120_000);
