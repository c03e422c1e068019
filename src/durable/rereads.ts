/** Reads one thing at a time for each key, however many notices come. In an outage they would pile up. */
export class Rereads<K> {
  /** For each read under way, whether it was asked for again, since it may have begun too early. */
  readonly #isAskedAgain = new Map<K, boolean>();

  async ask(key: K, read: () => Promise<void>): Promise<void> {
    if (this.#isAskedAgain.has(key)) return void this.#isAskedAgain.set(key, true);
    try {
      do {
        this.#isAskedAgain.set(key, false);
        await read();
      } while (this.#isAskedAgain.get(key));
    } finally {
      this.#isAskedAgain.delete(key);
    }
  }
}
