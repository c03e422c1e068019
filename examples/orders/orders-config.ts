import type { Config } from 'rxlegs';
import { durability, type DurableEngine } from 'rxlegs/durable';
import { JsonClient } from 'rxlegs/rest';
import { undiciTransport } from 'rxlegs/rest/undici';
import { Checkout } from './checkout.js';
import { CancelCheckout, MayExport, MayOrder, ReadSales } from './commands.js';
import { ClientLeft, ExportSales, Log, PlaceOrder, RequestId, User } from './types.js';

export interface Settings {
  upstreamUrl: string;
  engine: DurableEngine;
  log: Log;
}

/** All of the service's wiring. It knows nothing of Fastify. */
export function ordersConfig({ upstreamUrl, engine, log }: Settings): Config {
  return (context) => {
    const { injector, commands } = context;
    // Every POST carries an idempotency key, so it is safe to send again.
    const retry = { methods: ['GET', 'POST', 'DELETE'] };
    injector.map(JsonClient).toValue(new JsonClient(upstreamUrl, { retry, transport: undiciTransport() }));
    injector.map(Log).toValue(log);
    context.install(durability(engine, { workflows: [Checkout], types: { User, RequestId } }));

    commands.map(PlaceOrder).toCommand(Checkout).withGuards(MayOrder);
    commands.map(ClientLeft).toCommand(CancelCheckout).finishOnDestroy();
    commands.map(ExportSales).toCommand(ReadSales).withGuards(MayExport);

    context.errors$.subscribe(({ error, source }) => log.error({ err: error }, `${source} failed`));
  };
}
