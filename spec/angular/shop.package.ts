import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from '@jest/globals';
import { once } from 'node:events';
import { launchBrowser } from '../support/browser.js';
import { buildShop } from './support/built-shop.js';
import { expectSlim } from './support/expect-slim.js';

let built, browser, page, url, shop, requests, errors;

beforeAll(async () => {
  built = await buildShop();
  browser = await launchBrowser();
  url = built.url;
}, 900_000);
afterAll(() => Promise.all([browser?.close(), built?.stop()]), 120_000);

beforeEach(async () => {
  ({ shop, requests } = built.reset());
  errors = [];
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
const statuses = () => page.locator('.traffic .badge').allTextContents();
const heart = (name) => page.getByRole('button', { name: `Favourite: ${name}` });

/** Resolves to the page as the server rendered it, once that is hydrated. */
async function open(path = '/') {
  const html = await (await page.goto(url + path)).text();
  await page.locator('shop-app:not([ngh])').waitFor();
  return html;
}

/** Makes the shop's next call of a method wait. It resolves, once that has come, to what lets it through. */
function hold(method) {
  const original = shop[method].bind(shop);
  return new Promise((arrived) => {
    shop[method] = (...args) => (
      (shop[method] = original),
      new Promise(arrived).then(() => original(...args))
    );
  });
}

async function signIn(password) {
  await page.getByLabel('Name').fill('Ada');
  await page.getByLabel('Password').fill(password);
  await click('button', 'Sign in');
}

describe('the production build of the Angular shop', () => {
  it('has no warning and no inversify, is minified, and has the stockroom in a chunk of its own', () => {
    const holding = (text) =>
      [...built.files].filter(([, code]) => code.includes(text)).map(([name]) => name);
    expectSlim(built.licences);
    expect(built.output).not.toMatch(/warn/i);
    expect(['class FindProducts', '@for ('].flatMap(holding)).toEqual([]);
    expect(holding('/deliveries')).toEqual([expect.stringMatching(/^chunk-/)]);
    expect(holding(holding('/deliveries')[0])).not.toContain('index.html');
  });

  it('is rendered on the server, and fetches nothing twice as it hydrates', async () => {
    expect(await open()).toMatch(/<h2[^>]*>Bamboo tray/);
    await see('cached');
    expect(await statuses()).toEqual(['cached', 'cached']);
    expect(await heart('Jasmine tea').getAttribute('aria-pressed')).toBe('true');
    expect(requests.map(({ line }) => line).sort()).toEqual(['GET /favourites', 'GET /products?q=']);
  });

  it('searches as you type, closing the request that is overtaken, all through the interceptor', async () => {
    await open();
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
    expect((await statuses()).slice(0, 2)).toEqual(['200', 'closed']);
    expect(requests.slice(-2).map(({ id }) => id)).toEqual(['3', '4']);
  });

  it('shares the favourites between two lazy routes, and sends each click once', async () => {
    await open();
    await click('link', 'Favourites');
    await see('A heart changes at once');
    await click('link', /^Shop$/);
    await Promise.all([page.waitForResponse('**/favourites/kettle'), heart('Copper kettle').click()]);
    await click('link', 'Favourites');
    await see('A heart changes at once');
    expect(await page.locator('article h2').allTextContents()).toEqual(['Copper kettle', 'Jasmine tea']);
    expect([sent('GET /favourites'), sent('PUT /favourites/kettle')]).toEqual([1, 1]);
  });

  it('ends where it began after two quick favourite clicks that the server refuses', async () => {
    await open();
    const grinder = heart('Coffee grinder');
    const shows = (isPressed) => grinder.and(page.locator(`[aria-pressed=${isPressed}]`)).waitFor();
    const held = hold('setFavourite');
    for (const isPressed of [true, false]) {
      await grinder.click();
      await shows(isPressed);
    }
    (await held)();
    await page.locator('.traffic [data-state="409"]').nth(1).waitFor();
    await see('Coffee cannot be a favourite');
    expect(await grinder.getAttribute('aria-pressed')).toBe('false');
    expect(errors.splice(0)).toEqual(Array(2).fill(expect.stringContaining('failed with status 409')));
  });

  it('guards the notes with a sign-in form that shows its own pending and error state', async () => {
    await open('/notes');
    const held = hold('signIn');
    await signIn('earl grey');
    await page.getByRole('button', { name: 'Signing in…', disabled: true }).waitFor();
    (await held)();
    await see('That password is wrong.');
    await signIn('oolong');
    expect(await page.getByRole('textbox', { name: 'Notes' }).inputValue()).toBe(shop.note.text);
  });

  it('saves the notes when their editor is left straight after typing', async () => {
    await page.clock.install();
    await open('/notes');
    await signIn('oolong');
    await see('Tasting notes');
    // The debounce never ends by itself. Time moves only for the instants that Angular needs to render.
    await page.clock.pauseAt(Date.now() + 60_000);
    await page.getByRole('textbox', { name: 'Notes' }).fill('');
    await page.keyboard.type('Oolong');
    expect(sent('PUT /note')).toBe(0);
    await Promise.all([once(shop, 'log'), click('link', /^Shop$/)]);
    expect([shop.note, sent('PUT /note')]).toEqual([{ text: 'Oolong' }, 1]);
  });

  it('shows an order’s progress, and a command navigates to the receipt', async () => {
    await open();
    await click('link', 'Buy Copper kettle');
    await page.getByLabel('Quantity').fill('2');
    const held = hold('charge');
    await click('button', 'Pay $98.00');
    const release = await held;
    await page.locator('.steps .badge').nth(1).waitFor();
    expect(await stepStates()).toEqual(['done', 'running']);
    expect(await page.locator('progress').evaluate(({ value, max }) => [value, max])).toEqual([1, 3]);

    release();
    await see('You paid $98.00');
    expect(page.url()).toBe(`${url}/receipt/receipt-1`);
    expect([shop.products[0].stock, shop.charges.size]).toEqual([3, 1]);
  });

  it('charges once when the page is reloaded in mid-checkout', async () => {
    await open('/checkout/kettle');
    const held = hold('charge');
    await click('button', 'Pay');
    const release = await held;
    await Promise.all([page.waitForRequest('**/charges'), page.reload()]);
    await page.locator('.steps .badge').nth(1).waitFor();
    expect(await stepStates()).toEqual(['done', 'running']);
    release();
    await see('You paid $49.00');
    expect([sent('POST /reservations'), sent('POST /charges')]).toEqual([1, 2]);
    expect([shop.products[0].stock, shop.charges.size, shop.receipts.length]).toEqual([4, 1, 1]);
  });

  it('rolls back when the card is declined', async () => {
    await open('/checkout/kettle');
    await page.getByLabel('0002').check();
    await click('button', 'Pay');
    await see('The card was declined.');
    expect(await stepStates()).toEqual(['undone', 'failed']);
    expect([shop.products[0].stock, shop.reservations.size]).toEqual([5, 0]);
  });

  it('refunds a charge that was under way when the order was cancelled', async () => {
    await open('/checkout/kettle');
    const held = hold('charge');
    await click('button', 'Pay');
    const release = await held;
    await click('button', 'Cancel the order');
    await see('Waiting for the bank');
    release();
    await see('The order was cancelled.');
    expect(await stepStates()).toEqual(['undone', 'undone']);
    expect([shop.products[0].stock, shop.charges.size, shop.receipts.length]).toEqual([5, 0, 0]);
  });

  it('hands a failure with no caller to the ErrorHandler', async () => {
    await open();
    shop.search = () => Promise.reject(new Error('The index is rebuilding'));
    await page.getByRole('searchbox').fill('tea');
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
    while (await page.locator('shop-app[ngh]').count()) await page.clock.runFor(1);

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
