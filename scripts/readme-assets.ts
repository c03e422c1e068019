// Makes the README's wiring graph and its screenshots of the timeline, from the checkout example.
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { serve, Shop } from '../examples/checkout/shop-api.js';
import { launchBrowser, openPage } from '../spec/support/browser.js';
import { withWiring } from './readme-wiring.js';

const readme = new URL('../README.md', import.meta.url);
const images = new URL('../docs/images/', import.meta.url);

const scenes = `
import { lastValueFrom } from 'rxjs';
import { Context } from 'rxlegs';
import { mountInspector } from 'rxlegs/inspect';
import { Session } from './examples/checkout/session.js';
import { shopConfig } from './examples/checkout/shop-config.js';
import { PlaceOrder } from './examples/checkout/signals.js';

export async function play() {
  const context = new Context().configure(shopConfig(location.origin));
  await context.initialize();
  mountInspector(context, document.querySelector('main'));
  const place = (id, card) =>
    lastValueFrom(context.signal(PlaceOrder).request({ id, productId: 'teapot', quantity: 1, card }));

  await Promise.allSettled([place('A', '4242 4242 4242 4242')]);
  context.injector.get(Session).user = 'ada';
  await place('A', '4242 4242 4242 4242');
  await Promise.allSettled([place('B', '4000 0000 0000 0002')]);
}`;

await writeFile(readme, await withWiring(await readFile(readme, 'utf8')));
console.log('Wrote the wiring in README.md');

const shop = new Shop(60);
const browser = await launchBrowser();
try {
  const { page, close } = await openPage(browser, {
    entry: { code: scenes },
    html: '<main style="width: 1100px; height: 412px"></main>',
    // As slow as a server on the internet, so that each step has a bar to see.
    serve: (request, response) => setTimeout(() => void serve(shop, request, response), 30),
  });
  try {
    await page.evaluate('app.play()');
    await page.getByText('succeeded, then undone').waitFor();
    await page.getByText('failed at ChargeCard').nth(1).waitFor();
    await page.getByText('failed with HttpError').click();
    await page.mouse.move(0, 0);
    await mkdir(images, { recursive: true });
    for (const [colorScheme, file] of [
      ['light', 'timeline.png'],
      ['dark', 'timeline-dark.png'],
    ] as const) {
      await page.emulateMedia({ colorScheme });
      await page.locator('main').screenshot({ path: fileURLToPath(new URL(file, images)) });
      console.log(`Wrote docs/images/${file}`);
    }
  } finally {
    await close();
  }
} finally {
  await browser.close();
}
