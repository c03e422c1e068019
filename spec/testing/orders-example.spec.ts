import { expect, it } from '@jest/globals';
import { Context, provide } from 'rxlegs';
import { memoryEngine } from 'rxlegs/durable';
import { explore } from 'rxlegs/testing';
import { ordersConfig } from '../../examples/orders/orders-config.js';
import { PlaceOrder, RequestId, User } from '../../examples/orders/types.js';
import { startUpstream } from '../../examples/orders/upstream.js';

const ordering = (card) => async (faults) => {
  const { upstream, url, close } = await startUpstream();
  try {
    const errors = [];
    const log = { info() {}, error: ({ err }) => errors.push(err) };
    const context = new Context().install(faults);
    await context.configure(ordersConfig({ upstreamUrl: url, engine: memoryEngine(), log })).initialize();

    const order = { id: 'o1', product: 'tea', quantity: 2, card };
    const payloads = [provide(User, new User('ada')), provide(RequestId, 'r1')];
    const receipt = await context
      .signal(PlaceOrder)
      .call(order, { payloads })
      .catch(() => undefined);

    const { holds, charges, receipts, stock } = upstream;
    const left = [holds.size, charges.size, receipts.size, stock.get('tea')];
    expect(left).toEqual(receipt ? [1, 1, 1, 98] : [0, 0, 0, 100]);
    expect(errors).toEqual([]);
  } finally {
    await close();
  }
};

it.each([
  ['a good card', 'visa', 22],
  ['a declined card', 'declined', 14],
])(
  'the orders example leaves no order half done, with %s',
  async (_, card, trials) => {
    expect(await explore(ordering(card), { timeout: 30_000 })).toEqual({ trials });
  },
  180_000,
);
