// The main job, in plain JavaScript: a signal runs a transaction that calls the shop's server.
import { lastValueFrom } from 'rxjs';
import { Context, pipeline, Signal, transaction } from 'rxlegs';
import { HttpError, JsonClient } from 'rxlegs/rest';

class PlaceOrder extends Signal {}

class Reserve {
  static inject = [JsonClient];
  constructor(api) {
    this.api = api;
  }
  execute(card) {
    return this.api.post('/reservations', { id: card, productId: 'kettle', quantity: 2, card });
  }
  undo(_card, { id }) {
    return this.api.delete('/reservations/{id}', { params: { id } });
  }
}

class Charge {
  static inject = [JsonClient];
  constructor(api) {
    this.api = api;
  }
  execute({ order, total }) {
    return this.api.post('/charges', { orderId: order.id, card: order.card, amount: total });
  }
}

export async function placeOrders(url) {
  const context = new Context();
  context.injector.map(JsonClient).toValue(new JsonClient(url));
  context.commands.map(PlaceOrder).toCommand(transaction(pipeline(Reserve, Charge)));
  context.verify();

  const place = (card) =>
    lastValueFrom(context.signal(PlaceOrder).request(card)).then(
      (charge) => `paid ${charge.amount}`,
      (error) => (error instanceof HttpError ? error.problem.title : Promise.reject(error)),
    );
  const outcomes = [await place('0002'), await place('4242')];
  await context.destroy();
  return outcomes;
}
