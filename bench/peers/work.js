// The work that every contender does, and the checksum that shows it was all done in the right order.

export const STEPS = 10;

export class Prices {
  of(id) {
    return id * 3 + 1;
  }

  async load(id) {
    return this.of(id);
  }
}

export class Ledger {
  checksum = 0;
  #missing = 0;
  #resolve;

  add(amount) {
    this.checksum = (Math.imul(this.checksum, 31) + amount) & 0x3fffffff;
    if (--this.#missing === 0) this.#resolve();
  }

  /** Starts afresh, and resolves once so many amounts are added. */
  expect(count) {
    this.checksum = 0;
    this.#missing = count;
    return new Promise((resolve) => (this.#resolve = resolve));
  }
}

/** Ten copies of a module, since classes made by one factory would share their type feedback, as no app's do. */
export function loadSteps() {
  return Promise.all(Array.from({ length: STEPS }, (_, index) => import(`./step.js?${index}`)));
}
