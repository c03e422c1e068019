import { mergeMap, Subject } from 'rxjs';
import type {
  Claim,
  Connection,
  EngineListener,
  NewRun,
  RunName,
  RunQuery,
  StoredRun,
  WorkflowVersion,
} from '../engine.js';
import { addRuns } from './add-runs.js';
import type { Address } from './address.js';
import { Batch } from './batch.js';
import { Channel } from './channel.js';
import { Claims } from './claims.js';
import { Database } from './database.js';
import { loadDrivers, type Drivers } from './drivers.js';
import { explain } from './explain.js';
import { cancelRun, removeFinishedRuns, unparkRun } from './manage-runs.js';
import { Queue } from './queue.js';
import { getRuns, listRuns } from './read-runs.js';
import type { Store } from './store.js';
import { checkPrivileges, createTables } from './tables.js';

const REPORT_AGAIN_MS = 30_000;
const ADD_WITHIN_MS = 10_000;
const SINGLE_CALLS_AT_ONCE = 3;

/** One context's use of the database. */
export class PostgresConnection implements Connection {
  readonly #address: Address;
  readonly #listener: EngineListener;
  readonly #store: Store;
  readonly #claims: Claims;
  readonly #adds: Batch<NewRun, boolean>;
  readonly #gets: Batch<RunName, StoredRun | undefined>;
  readonly #singleCalls = new Subject<() => Promise<void>>();
  readonly #calls = new Set<Promise<unknown>>();
  readonly #reportedAt = new Map<string, number>();
  #closing: Promise<void> | undefined;

  static async open(address: Address, listener: EngineListener): Promise<Connection> {
    const connection = new PostgresConnection(await loadDrivers(), address, listener);
    const { database, queue, channel } = connection.#store;
    try {
      await createTables(database, address.schema);
      await queue.start();
      await checkPrivileges(database);
      await channel.open();
      return connection;
    } catch (error) {
      await connection.close();
      throw explain(error, address);
    }
  }

  private constructor(drivers: Drivers, address: Address, listener: EngineListener) {
    this.#address = address;
    this.#listener = listener;
    const untilClosed: EngineListener = {
      changed: (change) => void (this.#closing ?? listener.changed(change)),
      claimable: () => void (this.#closing ?? listener.claimable()),
      lost: (claim) => void (this.#closing ?? listener.lost(claim)),
      failed: (error) => void (this.#closing ?? this.#report(error)),
    };
    const database = new Database(drivers, address);
    const queue = new Queue(drivers, database, (error) => untilClosed.failed(error));
    this.#store = { database, queue, channel: new Channel(database, untilClosed) };
    this.#claims = new Claims(this.#store, untilClosed, (call) => this.#track(call));
    this.#gets = new Batch((names) => getRuns(database, names));
    this.#adds = new Batch(
      (runs) => addRuns(this.#store, runs),
      (run) => run.payload.length + run.payloads.length,
    );
    this.#singleCalls.pipe(mergeMap((call) => call(), SINGLE_CALLS_AT_ONCE)).subscribe();
  }

  add(run: NewRun): Promise<StoredRun | undefined> {
    return this.#track(async () => {
      const deadline = performance.now() + ADD_WITHIN_MS;
      for (let wait = 0; !(await this.#adds.call(run)); wait = Math.min(wait + 5, 200)) {
        const earlier = await this.#gets.call(run);
        if (earlier) return earlier;
        // Another process stored a run with this key meanwhile, and a new transaction comes after it.
        if (wait === 200 && performance.now() > deadline) {
          throw new Error(
            "a run with this key was stored at a later time than now. Check the server's clock",
          );
        }
        await new Promise((resolve) => setTimeout(resolve, wait));
      }
      return undefined;
    });
  }

  get(name: RunName): Promise<StoredRun | undefined> {
    return this.#track(() => this.#gets.call(name));
  }

  list(query: RunQuery): Promise<StoredRun[]> {
    return this.#trackSingle(() => listRuns(this.#store.database, query));
  }

  claim(workflows: readonly WorkflowVersion[], limit: number): Promise<Claim[]> {
    return this.#track(() => this.#claims.take(workflows, limit));
  }

  cancel(name: RunName): Promise<boolean> {
    return this.#trackSingle(() => cancelRun(this.#store, name));
  }

  retry(name: RunName): Promise<boolean> {
    return this.#trackSingle(() => unparkRun(this.#store, name, 'waiting'));
  }

  discard(name: RunName): Promise<boolean> {
    return this.#trackSingle(() => unparkRun(this.#store, name, 'failed'));
  }

  removeFinished(age: number): Promise<void> {
    return this.#track(() =>
      removeFinishedRuns(this.#store.database, age, () => this.#closing !== undefined),
    );
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  async #close(): Promise<void> {
    const { database, queue, channel } = this.#store;
    while (this.#calls.size > 0) await Promise.allSettled(this.#calls);
    // If this fails, the leases run out by themselves.
    await this.#claims.close().catch((error) => this.#report(error));
    await Promise.all([channel.close(), queue.stop()]).finally(() => database.close());
  }

  async #track<Result>(call: () => Promise<Result>): Promise<Result> {
    if (this.#closing) throw explain(new Error('the connection is closed'), this.#address);
    const result = call();
    this.#calls.add(result);
    try {
      return await result;
    } catch (error) {
      throw explain(error, this.#address);
    } finally {
      this.#calls.delete(result);
    }
  }

  /** For calls that go in no batch. Thousands would queue for the pool ahead of the heartbeat, and time out there. */
  #trackSingle<Result>(call: () => Promise<Result>): Promise<Result> {
    return this.#track(
      () => new Promise((resolve, reject) => this.#singleCalls.next(() => call().then(resolve, reject))),
    );
  }

  /** In an outage, three timers fail in the same way every second. */
  #report(error: unknown): void {
    const explained = explain(error, this.#address);
    const now = performance.now();
    for (const [message, at] of this.#reportedAt)
      if (now - at > REPORT_AGAIN_MS) this.#reportedAt.delete(message);
    if (this.#reportedAt.has(explained.message)) return;
    this.#reportedAt.set(explained.message, now);
    this.#listener.failed(explained);
  }
}
