import { afterEach, beforeEach, describe, expect, it } from '@jest/globals';
import { join } from 'node:path';
import { useFolders } from './support/folder.js';
import { launch, SHOP_PROCESS } from './support/in-process.js';
import { until } from './support/scenario.js';
import { repeating, ROLLED_BACK, startShop, STEPS, UNDOS } from './support/shop-server.js';

const newFolder = useFolders();
let shop, file;
const worker = (...orders) => launch(process.execPath, SHOP_PROCESS, file, shop.url, ...orders);

beforeEach(async () => {
  shop = await startShop();
  file = join(newFolder(), 'runs.db');
});
afterEach(() => shop.close());

describe('after SIGKILL', () => {
  it.each(STEPS)(
    'in %s, the next process repeats only that request, and each effect happens once',
    async (step) => {
      await worker('a').killAt(shop.reaches(step, 'a'));
      expect(await worker('a').printed()).toEqual(['Confirm a']);
      expect([shop.requestsOf('a'), shop.effectsOf('a')]).toEqual([repeating(STEPS, step), STEPS]);
    },
  );

  it.each(UNDOS)('in %s, the next process goes on with the rollback from there', async (undo) => {
    await worker('refused').killAt(shop.reaches(undo, 'refused'));
    expect(await worker('refused').printed()).toEqual(['Error: refused']);
    expect(shop.requestsOf('refused')).toEqual(repeating([...STEPS, ...UNDOS], undo));
    expect(shop.effectsOf('refused')).toEqual(ROLLED_BACK);
  });

  it('again and again among many runs, each effect happens once and each key keeps its order', async () => {
    const keys = [...'abcdef'];
    const ordersOf = (key) => [0, 1, 2, 3, 4].map((n) => `${key}${n}${n % 2 ? ' refused' : ''}`);
    const orders = keys.flatMap(ordersOf);
    for (const count of [15, 45, 80])
      await worker(...orders).killAt(until(() => shop.requests.length >= count));

    const isRefused = (order) => order.includes('refused');
    expect(await worker(...orders).printed()).toEqual(
      orders.map((order) => (isRefused(order) ? 'Error: refused' : `Confirm ${order}`)),
    );
    for (const key of keys) {
      const effects = shop.effects.filter(({ order }) => order[0] === key);
      expect(effects.map(({ action, order }) => `${action} ${order}`)).toEqual(
        ordersOf(key).flatMap((order) =>
          (isRefused(order) ? ROLLED_BACK : STEPS).map((each) => `${each} ${order}`),
        ),
      );
    }
  });
});

it('a second process is told that the file is in use, and the first finishes unharmed', async () => {
  const charging = shop.reaches('Charge', 'a');
  const first = worker('a');
  const release = await charging;
  await expect(worker('b').printed()).rejects.toThrow(`${file}: another process or context is using it`);
  release();
  expect([await first.printed(), shop.requestsOf('a'), shop.requestsOf('b')]).toEqual([
    ['Confirm a'],
    STEPS,
    [],
  ]);
});
