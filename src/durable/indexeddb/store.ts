import { openDB, type IDBPDatabase } from 'idb';
import { FORMAT, newerFormat, type Store, type Tables } from '../local/store.js';
import { createStores, STORES, type Schema } from './schema.js';
import { IndexedDbTables, type Transaction } from './tables.js';

/** An open that waits behind another tab's blocked upgrade gets no event at all. */
const BLOCKED_AFTER = 10_000;

export class IndexedDbStore implements Store {
  readonly #name: string;
  readonly #onLost: (reason: Error) => void;
  #database: IDBPDatabase<Schema> | undefined;
  /** Why it is never opened again. */
  #end: Error | undefined;

  /** `onLost` hears that the database was closed from outside. */
  constructor(name: string, onLost: (reason: Error) => void) {
    this.#name = name;
    this.#onLost = onLost;
  }

  /** It was deleted or upgraded, so nothing will work again. */
  get isGone(): boolean {
    return this.#end !== undefined;
  }

  // A hidden tab's timers are throttled. Jobs gather all the same, while the transaction before them commits.
  nextTurn(): Promise<void> {
    return Promise.resolve();
  }

  async transact<T>(isWrite: boolean, work: (tables: Tables) => Promise<T>): Promise<T> {
    const database = this.#database ?? (await this.open());
    let transaction: Transaction | undefined;
    try {
      const mode = isWrite ? 'readwrite' : 'readonly';
      transaction = database.transaction(STORES, mode, { durability: 'strict' }) as Transaction;
      const [result] = await Promise.all([work(new IndexedDbTables(transaction)), transaction.done]);
      return result;
    } catch (error) {
      const cause = transaction?.error ?? error;
      try {
        transaction?.abort();
      } catch {
        // The failure has aborted it already.
      }
      throw this.#explain(cause);
    }
  }

  async open(): Promise<IDBPDatabase<Schema>> {
    if (this.#end) throw this.#end;
    const database = await this.#connect();
    const isOurs = STORES.every((store) => database.objectStoreNames.contains(store));
    if (isOurs && database.version <= FORMAT) return (this.#database = database);
    database.close();
    throw isOurs
      ? newerFormat(`The IndexedDB database '${this.#name}'`, database.version)
      : this.#error('something else uses that name. Give indexedDbEngine() a name of its own');
  }

  close(): void {
    this.#database?.close();
    this.#database = undefined;
  }

  /** It asks for no version, so that it can say which one is there. */
  async #connect(): Promise<IDBPDatabase<Schema>> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    try {
      const opening = openDB<Schema>(this.#name, undefined, {
        upgrade: createStores,
        blocking: (_current, wanted) => {
          const what = wanted === null ? 'it was deleted' : `another tab upgraded it to format ${wanted}`;
          this.#lose((this.#end = this.#error(`${what}. Reload this page`)));
        },
        terminated: () =>
          this.#lose(this.#error('the browser closed it, as it does when site data is cleared')),
      });
      return await new Promise((resolve, reject) => {
        opening.then(resolve, reject);
        timer = setTimeout(() => {
          opening.then((late) => late.close(), reject);
          reject(
            new Error(
              'an upgrade or a deletion is blocked by a tab that keeps it open. Close the other tabs',
            ),
          );
        }, BLOCKED_AFTER);
      });
    } catch (error) {
      throw this.#explain(error);
    } finally {
      clearTimeout(timer);
    }
  }

  #lose(reason: Error): void {
    this.close();
    this.#onLost(reason);
  }

  #explain(cause: unknown): Error {
    const { name, message } = cause as Error;
    const reason =
      name === 'QuotaExceededError' ? "the site's storage quota is full" : message.replace(/\.$/, '');
    return this.#error(reason || name, { cause });
  }

  #error(reason: string, options?: ErrorOptions): Error {
    return new Error(
      `Cannot keep durable runs in the IndexedDB database '${this.#name}': ${reason}.`,
      options,
    );
  }
}
