interface Call<Item, Result> {
  readonly item: Item;
  readonly resolve: (result: Result) => void;
  readonly reject: (error: unknown) => void;
}

// An item may take an advisory lock, and PostgreSQL has room for 64 a connection.
const MAX_ITEMS = 64;
const MAX_CHARACTERS = 4_000_000;

/** Sends the calls of one turn, or those made while the last batch was out, to the database together. */
export class Batch<Item, Result> {
  readonly #send: (items: Item[]) => Promise<Result[]>;
  readonly #charactersOf: (item: Item) => number;
  readonly #calls: Call<Item, Result>[] = [];
  #isSending = false;

  /** `send` gives a result for each item, in order. */
  constructor(send: (items: Item[]) => Promise<Result[]>, charactersOf: (item: Item) => number = () => 0) {
    this.#send = send;
    this.#charactersOf = charactersOf;
  }

  call(item: Item): Promise<Result> {
    if (!this.#isSending) setImmediate(() => void this.#sendAll());
    this.#isSending = true;
    return new Promise((resolve, reject) => this.#calls.push({ item, resolve, reject }));
  }

  async #sendAll(): Promise<void> {
    while (this.#calls.length > 0) {
      const calls = this.#calls.splice(0, this.#nextSize());
      try {
        const results = await this.#send(calls.map((call) => call.item));
        results.forEach((result, at) => calls[at]?.resolve(result));
      } catch (error) {
        for (const call of calls) call.reject(error);
      }
    }
    this.#isSending = false;
  }

  #nextSize(): number {
    let size = 0;
    let characters = 0;
    for (const { item } of this.#calls) {
      characters += this.#charactersOf(item);
      if (size === MAX_ITEMS || (size > 0 && characters > MAX_CHARACTERS)) break;
      size++;
    }
    return size;
  }
}
