import { expect, it } from '@jest/globals';
import { nest, start } from '../angular/support/test-bed.js';
import { TestBed } from '@angular/core/testing';
import { provideRxlegs } from 'rxlegs/angular';
import { dispatched, explore, stub } from 'rxlegs/testing';
import {
  ChargeCard,
  checkout,
  failureOf,
  flawed,
  found,
  placeOrder,
  PlaceOrder,
  shopConfig,
} from './support/shop.js';

it("stub and dispatched work on TestBed's context, and cover a route's", async () => {
  const { context } = start(provideRxlegs());
  const charge = stub(context, ChargeCard);
  const orders = dispatched(context, PlaceOrder);
  await nest([provideRxlegs(shopConfig(checkout({})))])
    .context.signal(PlaceOrder)
    .call('order');
  expect([charge.calls, orders]).toEqual([['order'], ['order']]);
});

it('explore finds a bug in a TestBed, and passes the mended shop', async () => {
  const ordering = (charge) => (faults) => {
    TestBed.resetTestingModule();
    return placeOrder(start(provideRxlegs(faults, shopConfig(checkout({ charge })))).context);
  };
  const Forgetful = flawed(ChargeCard, { undoPartial: undefined });
  expect(found(await failureOf(ordering(Forgetful)))).toEqual(['lose ChargeCard']);
  expect(await explore(ordering(ChargeCard))).toEqual({ trials: 10 });
});

it("explore keeps its faults from Angular's ErrorHandler, in a route's context too", async () => {
  const result = await explore(async (faults) => {
    TestBed.resetTestingModule();
    const { context, handled } = start(provideRxlegs());
    context.install(faults);
    nest([provideRxlegs(shopConfig(checkout({})))])
      .context.signal(PlaceOrder)
      .dispatch('order');
    await context.idle();
    expect(handled).toEqual([]);
  });
  expect(result).toEqual({ trials: 10 });
});
