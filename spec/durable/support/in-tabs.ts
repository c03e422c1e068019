import { bundle } from '../../support/browser.js';

/** The files of a page that has shop-worker.js, for `startShop`. */
export async function shopPage() {
  const code = `
    import { indexedDbEngine } from 'rxlegs/durable/indexeddb';
    import { startWorker } from './spec/durable/support/shop-worker.js';
    export * from './spec/durable/support/indexeddb-dump.js';
    export async function open(options) {
      globalThis.worker = await startWorker(indexedDbEngine('shop'), location.origin, options);
    }`;
  return { '/': '<!doctype html><script src="/app.js"></script>', '/app.js': await bundle({ code }) };
}

/** A tab on the shop's page. Its worker starts with `open`. */
export async function blankTab(profile, shop) {
  const page = await profile.newPage();
  await page.goto(shop.url);
  return {
    page,
    open: (options?) => page.evaluate((options) => globalThis.app.open(options), options),
    start: (order, extra?) => page.evaluate((args) => globalThis.worker.start(...args), [order, extra]),
    outcome: (order) => page.evaluate((order) => globalThis.worker.outcome(order), order),
    errors: () => page.evaluate(() => globalThis.worker.errors),
  };
}

export async function openTab(profile, shop, options?) {
  const tab = await blankTab(profile, shop);
  await tab.open(options);
  return tab;
}
