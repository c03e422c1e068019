// One step of a sequence, as a function and as a command. `loadSteps` gives each copy its position.
const position = Number(new URL(import.meta.url).search.slice(1));

export function step(prices, ledger, order) {
  ledger.add(prices.of(order.id) + position);
}

export class Step {
  constructor(prices, ledger) {
    this.prices = prices;
    this.ledger = ledger;
  }

  execute(order) {
    this.ledger.add(this.prices.of(order.id) + position);
  }
}
