// The handlers of the contenders that take classes. Each declares the two dependencies in its own way.

export class Record {
  constructor(prices, ledger) {
    this.prices = prices;
    this.ledger = ledger;
  }

  execute(order) {
    this.ledger.add(this.prices.of(order.id));
  }
}

export class LoadAndRecord {
  constructor(prices, ledger) {
    this.prices = prices;
    this.ledger = ledger;
  }

  async execute(order) {
    this.ledger.add(await this.prices.load(order.id));
  }
}
