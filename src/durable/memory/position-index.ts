/** Positions in rising order. Adding at the back and removing at the front, which a queue does, move nothing. */
class Positions {
  #items: number[] = [];
  /** The items before this are removed. */
  #start = 0;

  get size(): number {
    return this.#items.length - this.#start;
  }

  add(position: number): void {
    this.#items.splice(this.#indexAfter(position), 0, position);
  }

  delete(position: number): void {
    if (this.#items[this.#start] !== position) this.#items.splice(this.#indexAfter(position) - 1, 1);
    else if (++this.#start > this.size) [this.#items, this.#start] = [this.#items.slice(this.#start), 0];
  }

  *after(position: number): Iterable<number> {
    for (let index = this.#indexAfter(position); index < this.#items.length; index++)
      yield this.#items[index]!;
  }

  #indexAfter(position: number): number {
    let [low, high] = [this.#start, this.#items.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#items[middle]! <= position) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** Finds rows by one of their values, as a database's index does. A row whose value is undefined is left out. */
export class PositionIndex<R extends { position: number }> {
  readonly #groups = new Map<string, Positions>();
  readonly #valueOf: (row: R) => string | undefined;

  constructor(valueOf: (row: R) => string | undefined) {
    this.#valueOf = valueOf;
  }

  replace(previous: R | undefined, row: R | undefined): void {
    const from = previous && this.#valueOf(previous);
    const to = row && this.#valueOf(row);
    if (from === to) return;
    if (previous && from !== undefined) {
      const group = this.#groups.get(from);
      group?.delete(previous.position);
      if (group?.size === 0) this.#groups.delete(from);
    }
    if (row && to !== undefined) {
      const group = this.#groups.get(to) ?? new Positions();
      this.#groups.set(to, group);
      group.add(row.position);
    }
  }

  find(value: string, after = 0): Iterable<number> {
    return this.#groups.get(value)?.after(after) ?? [];
  }
}
