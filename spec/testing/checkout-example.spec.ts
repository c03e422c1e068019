import { expect, it } from '@jest/globals';
import { Context } from 'rxlegs';
import { explore } from 'rxlegs/testing';
import { Session } from '../../examples/checkout/session.js';
import { startShop } from '../../examples/checkout/shop-api.js';
import { shopConfig } from '../../examples/checkout/shop-config.js';
import { PlaceOrder } from '../../examples/checkout/signals.js';

const ordering = (card) => async (faults) => {
  const { shop, url, close } = await startShop({ chargeTime: 0 });
  try {
    const context = new Context().install(faults).configure(shopConfig(url));
    await context.initialize();
    context.injector.get(Session).user = 'ada';

    const order = { id: 'A', productId: 'kettle', quantity: 1, card };
    const receipt = await context
      .signal(PlaceOrder)
      .call(order)
      .catch(() => undefined);

    const left = [5 - shop.products[0].stock, shop.charges.size, shop.receipts.length];
    expect(left).toEqual(receipt ? [1, 1, 1] : [0, 0, 0]);
  } finally {
    await close();
  }
};

it.each([
  ['a good card', '4242 4242 4242 4242', 10],
  ['a declined card', '4000 0000 0000 0002', 7],
])('the checkout example leaves no order half done, with %s', async (_, card, trials) => {
  expect(await explore(ordering(card), { timeout: 30_000 })).toEqual({ trials });
});
