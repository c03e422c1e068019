import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from '@jest/globals';
import { once } from 'node:events';
import { cp, readdir, readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { basename, extname, join } from 'node:path';
import { serve, Shop } from '../../examples/checkout/shop-api.js';
import { launchBrowser } from '../support/browser.js';
import { install, pack, root, run } from '../support/pack.js';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };
const files = new Map<string, string>();
let packed, browser, page, url, shop, requests, errors;

const server = createServer((request, response) => {
  if (request.url.startsWith('/api/')) {
    request.url = request.url.slice('/api'.length);
    requests.push({ line: `${request.method} ${request.url}`, id: request.headers['x-request-id'] });
    return void serve(shop, request, response);
  }
  const name = files.has(request.url.slice(1)) ? request.url.slice(1) : 'index.html';
  response.writeHead(200, { 'content-type': TYPES[extname(name)] }).end(files.get(name));
});

beforeAll(async () => {
  packed = await pack();
  for (const example of ['angular', 'checkout']) {
    await cp(join(root, 'examples', example), join(packed.folder, example), {
      recursive: true,
      filter: (path) => !['node_modules', 'dist', '.angular'].includes(basename(path)),
    });
  }
  const project = join(packed.folder, 'angular');
  await install(project, `rxlegs@file:${packed.tarball}`);
  await run(project, 'npm', 'run', 'build');
  const built = join(project, 'dist/shop/browser');
  for (const name of await readdir(built)) files.set(name, await readFile(join(built, name), 'utf8'));

  await once(server.listen(0, '127.0.0.1'), 'listening');
  url = `http://127.0.0.1:${server.address().port}`;
  browser = await launchBrowser();
}, 900_000);

afterAll(async () => {
  await browser?.close();
  server.close().closeAllConnections();
  await packed?.remove();
}, 120_000);

beforeEach(async () => {
  [shop, requests, errors] = [new Shop(0), [], []];
  page = await browser.newPage();
  page.on('pageerror', (error) => errors.push(error.message));
  // Chromium itself logs each status outside 2xx.
  page.on(
    'console',
    (log) => log.type() === 'error' && !log.text().startsWith('Failed to load') && errors.push(log.text()),
  );
});

afterEach(async () => {
  await page.close();
  expect(errors).toEqual([]);
});

const click = (role, name) => page.getByRole(role, { name }).click();
const see = (text) => page.getByText(text).first().waitFor();
const sent = (line) => requests.filter((request) => request.line === line).length;
const stepStates = () => page.locator('.steps .badge').allTextContents();

/** Makes the bank wait. It resolves, once a charge has arrived, to the function that lets it through. */
function holdCharge() {
  const charge = shop.charge.bind(shop);
  return new Promise((arrived) => {
    shop.charge = (payment) => new Promise(arrived).then(() => charge(payment));
  });
}

describe('the production build of the Angular shop', () => {
  it('is minified and compiled ahead of time, with the stockroom in a chunk of its own', () => {
    const holding = (text) =>
      [...files].filter(([, content]) => content.includes(text)).map(([name]) => name);
    expect(holding('class FindProducts')).toEqual([]);
    expect(holding('@for (')).toEqual([]);
    expect(holding('/deliveries')).toEqual([expect.stringMatching(/^chunk-/)]);
    expect(holding(holding('/deliveries')[0])).not.toContain('index.html');
  });

  it('searches as you type, closing the request that is overtaken, all through the interceptor', async () => {
    await page.goto(url);
    await see('Bamboo tray');
    const search = shop.search.bind(shop);
    const slow = new Promise((arrived) => {
      shop.search = (query, closed) =>
        query === 't' ? new Promise(() => arrived(closed)) : search(query, closed);
    });
    await page.getByRole('searchbox').fill('t');
    const closed = once(await slow, 'abort');
    await page.getByRole('status', { name: 'Searching' }).waitFor();
    await page.getByRole('searchbox').fill('tea');
    await closed;
    await page.getByText('Bamboo tray').waitFor({ state: 'detached' });

    expect(await page.locator('article h2').allTextContents()).toEqual(['Stoneware teapot', 'Jasmine tea']);
    expect(await page.locator('.traffic .badge').allTextContents()).toEqual(['200', 'closed', '200']);
    expect(requests.map(({ id }) => id)).toEqual(['1', '2', '3']);
  });

  it('shows an order’s progress, and a command navigates to the receipt', async () => {
    await page.goto(url);
    await click('link', 'Buy Copper kettle');
    await page.getByLabel('Quantity').fill('2');
    const held = holdCharge();
    await click('button', 'Pay $98.00');
    const release = await held;
    await page.locator('.steps [data-state=done]').first().waitFor();
    expect(await stepStates()).toEqual(['done', 'running']);
    expect(await page.locator('progress').evaluate(({ value, max }) => [value, max])).toEqual([1, 3]);

    release();
    await see('You paid $98.00');
    expect(page.url()).toBe(`${url}/receipt/receipt-1`);
    expect([shop.products[0].stock, shop.charges.size]).toEqual([3, 1]);
  });

  it('rolls back when the card is declined', async () => {
    await page.goto(`${url}/checkout/kettle`);
    await page.getByLabel('0002').check();
    await click('button', 'Pay');
    await see('The card was declined.');
    expect(await stepStates()).toEqual(['undone', 'failed']);
    expect([shop.products[0].stock, shop.reservations.size]).toEqual([5, 0]);
  });

  it('refunds a charge that was under way when the order was cancelled', async () => {
    await page.goto(`${url}/checkout/kettle`);
    const held = holdCharge();
    await click('button', 'Pay');
    const release = await held;
    await click('button', 'Cancel the order');
    release();
    await see('The order was cancelled.');
    expect(await stepStates()).toEqual(['undone', 'undone']);
    expect(requests.slice(-2).map(({ line }) => line)).toEqual([
      'DELETE /charges/c2',
      'DELETE /reservations/r1',
    ]);
    expect([shop.products[0].stock, shop.charges.size, shop.receipts.length]).toEqual([5, 0, 0]);
  });

  it('hands a failure with no caller to the ErrorHandler', async () => {
    shop.search = () => Promise.reject(new Error('The index is rebuilding'));
    await page.goto(url);
    await see('The index is rebuilding.');
    expect(errors.splice(0)).toEqual([expect.stringContaining('failed with status 500')]);
  });

  it('stops the lazy route’s commands on leaving it, and runs each once on coming back', async () => {
    // Time moves only when the spec says so, but for the instant that Angular needs to render.
    await page.clock.install({ time: 0 });
    await page.clock.pauseAt(60_000);
    const rendered = async (text) => {
      while (!(await page.getByText(text).first().isVisible())) await page.clock.runFor(1);
    };
    const counts = () => page.locator('.traffic [title="/api/products"]').count();
    const pass = async (time) => {
      await page.clock.runFor(time);
      await page.clock.runFor(50);
    };
    await page.goto(url);
    await rendered('Bamboo tray');

    for (const visit of [1, 2]) {
      await click('link', 'Stockroom');
      await rendered('Order 5 more');
      expect(await counts()).toBe(2 * visit - 1);
      await click('button', 'Order 5 more: Coffee grinder');
      await rendered(`${3 + 5 * visit} in stock`);
      await pass(4000);
      expect(await counts()).toBe(2 * visit);
      expect(sent('POST /deliveries')).toBe(visit);

      await click('link', /^Shop$/);
      await rendered('Everything for a slow cup');
      await pass(12_000);
      expect(await counts()).toBe(2 * visit);
    }
  });
});
