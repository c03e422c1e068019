import type {
  Claim,
  Connection,
  EngineListener,
  NewRun,
  Progress,
  RunName,
  RunQuery,
  StoredRun,
  WorkflowVersion,
} from '../engine.js';
import { GroupCommit } from './group-commit.js';
import type { Row, Store } from './store.js';
import { QueueTransaction, type Claimed, type Notice } from './transaction.js';

/** So many runs are removed in one transaction, which others wait for. */
const REMOVED_AT_ONCE = 200;

/** How a connection stands to the others on its store. */
export interface Presence {
  /** No other connection can be open, so none can take a claim from this one. */
  readonly isAlone?: boolean;
  /** What its claims are stored under. It resolves once the others would notice this worker's death. */
  worker(): string | Promise<string>;
  /** Tells the other connections. */
  announce(notice: Notice): void;
  /** Called last, when no transaction is left. */
  leave(): void | Promise<void>;
}

/** A keyed queue on a store that lives on this machine. */
export class LocalConnection implements Connection {
  readonly #commits: GroupCommit;
  readonly #presence: Presence;
  readonly #listener: EngineListener;
  readonly #claims = new Set<Claim>();
  #losses = 0;
  #closing: Promise<void> | undefined;

  constructor(store: Store, presence: Presence, listener: EngineListener) {
    this.#commits = new GroupCommit(store);
    this.#presence = presence;
    this.#listener = listener;
  }

  get isClosing(): boolean {
    return this.#closing !== undefined;
  }

  add(run: NewRun): Promise<StoredRun | undefined> {
    return this.#write((queue) => queue.add(run));
  }

  get(name: RunName): Promise<StoredRun | undefined> {
    return this.#read(async (queue) => {
      const row = await queue.tables.named(name);
      return row && queue.withInput(row);
    });
  }

  list(query: RunQuery): Promise<StoredRun[]> {
    return this.#read((queue) => queue.list(query));
  }

  async claim(workflows: readonly WorkflowVersion[], limit: number): Promise<Claim[]> {
    const losses = this.#losses;
    const worker = await this.#presence.worker();
    // What is stored under a worker that has been taken for dead would never be taken over.
    const isAlive = () => losses === this.#losses;
    const claimed = await this.#write(async (queue) =>
      isAlive() ? queue.claim(workflows, limit, worker) : [],
    );
    return isAlive() ? claimed.map((each) => this.#hold(each, worker)) : [];
  }

  cancel(name: RunName): Promise<boolean> {
    return this.#write((queue) => queue.cancel(name));
  }

  retry(name: RunName): Promise<boolean> {
    const change = { status: 'waiting', outcome: undefined, recoveries: 0 } as const;
    return this.#write((queue) => queue.changeParked(name, change));
  }

  discard(name: RunName): Promise<boolean> {
    return this.#write((queue) => queue.changeParked(name, { status: 'failed' }));
  }

  async removeFinished(age: number): Promise<void> {
    const by = Date.now() - age;
    for (let removed = REMOVED_AT_ONCE; removed === REMOVED_AT_ONCE && !this.#closing;)
      removed = await this.#write(async ({ tables }) => tables.removeFinished(by, REMOVED_AT_ONCE));
  }

  close(): Promise<void> {
    this.#claims.clear();
    return (this.#closing ??= this.#commits.drained().then(() => this.#presence.leave()));
  }

  /** Who the running runs are stored under. */
  workers(): Promise<string[]> {
    return this.#read(async (queue) => [...new Set((await running(queue)).map((row) => row.worker ?? ''))]);
  }

  /** Frees the runs of a worker that is gone. */
  takeOverFrom(worker: string): Promise<void> {
    return this.#write(async (queue) => {
      for (const row of await running(queue))
        if (row.worker === worker) await queue.change(row, { status: 'waiting' });
    });
  }

  /** Others are about to think this worker dead. */
  loseClaims(): void {
    this.#losses++;
    const lost = [...this.#claims];
    this.#claims.clear();
    for (const claim of lost) this.#listener.lost(claim);
  }

  hear({ changes, isClaimable }: Notice): void {
    if (this.#closing) return;
    for (const change of changes) this.#listener.changed(change);
    if (isClaimable) this.#listener.claimable();
  }

  #hold({ row, records, isTakeover, run }: Claimed, worker: string): Claim {
    const fenced = (work: (queue: QueueTransaction, row: Row) => Promise<unknown>, known?: Row) => {
      if (!this.#claims.has(claim)) return Promise.resolve(false);
      return this.#write(async (queue) => {
        const stored = known ?? (await queue.tables.at(run.position));
        if (stored?.status !== 'running' || stored.worker !== worker) return false;
        await work(queue, stored);
        return true;
      });
    };
    const save = async ({ from, records, steps, recoveries }: Progress) => {
      const write = async (queue: QueueTransaction, stored: Row) => {
        let index = from;
        for (const record of records) await queue.tables.putRecord(run.position, index++, record);
        if (steps !== stored.steps || recoveries !== stored.recoveries)
          await queue.change(stored, { steps, recoveries });
      };
      // Reading the row would be a third of a save's statements.
      if (!this.#presence.isAlone) return fenced(write);
      const wasHeld = await fenced(write, row);
      row = { ...row, steps, recoveries };
      return wasHeld;
    };
    const letGo = async (change: Partial<Row>) => {
      const wasHeld = await fenced((queue, stored) => queue.change(stored, { ...change, worker: undefined }));
      this.#claims.delete(claim);
      return wasHeld;
    };
    const claim: Claim = {
      run,
      records,
      isTakeover,
      save,
      end: ({ status, outcome }) => letGo({ status, outcome }),
      release: () => letGo({ status: 'waiting' }),
    };
    if (!this.#closing) this.#claims.add(claim);
    return claim;
  }

  #read<T>(work: (queue: QueueTransaction) => Promise<T>): Promise<T> {
    if (this.#closing) return Promise.reject(closed());
    return this.#commits.add(false, (tables) => work(new QueueTransaction(tables)));
  }

  async #write<T>(work: (queue: QueueTransaction) => Promise<T>): Promise<T> {
    if (this.#closing) throw closed();
    let queue!: QueueTransaction;
    const result = await this.#commits.add(true, (tables) => work((queue = new QueueTransaction(tables))));
    if (queue.notice.isClaimable || queue.notice.changes.length > 0) {
      this.#presence.announce(queue.notice);
      this.hear(queue.notice);
    }
    return result;
  }
}

async function running({ tables }: QueueTransaction): Promise<Row[]> {
  return tables.rows({ status: 'running', after: 0, limit: Number.MAX_SAFE_INTEGER });
}

function closed(): Error {
  return new Error('The durable engine is closed.');
}
