import type { IDBPTransaction } from 'idb';
import type { RunName, WorkflowVersion } from '../engine.js';
import type { Input, Row, RowQuery, Tables } from '../local/store.js';
import type { Schema, STORES } from './schema.js';

export type Transaction = IDBPTransaction<Schema, typeof STORES, 'readwrite'>;

/** So many rows are read at once where some may be passed over. */
const PAGE = 500;

export class IndexedDbTables implements Tables {
  readonly #inputs;
  readonly #runs;
  readonly #records;

  constructor(transaction: Transaction) {
    this.#inputs = transaction.objectStore('inputs');
    this.#runs = transaction.objectStore('runs');
    this.#records = transaction.objectStore('records');
  }

  addInput(input: Input): Promise<number> {
    return this.#inputs.add(input);
  }

  input(position: number): Promise<Input> {
    return this.#inputs.get(position) as Promise<Input>;
  }

  put(row: Row): void {
    const heldKey = row.finishedAt === undefined ? row.key : undefined;
    const isClaimable = row.status === 'waiting' && row.hasTurn;
    send(this.#runs.put({ ...row, heldKey, queue: isClaimable ? [row.workflow, row.version] : undefined }));
  }

  at(position: number): Promise<Row | undefined> {
    return this.#runs.get(position);
  }

  named({ workflow, id }: RunName): Promise<Row | undefined> {
    return this.#runs.index('byName').get([id, workflow]);
  }

  async rows({ workflow, id, status, after, limit }: RowQuery): Promise<Row[]> {
    const fits = (row: Row) =>
      row.position > after &&
      (workflow ?? row.workflow) === row.workflow &&
      (status ?? row.status) === row.status;
    if (id !== undefined) {
      // An array sorts after every string.
      const named = await this.#runs.index('byName').getAll(IDBKeyRange.bound([id], [id, []]));
      return named
        .filter(fits)
        .sort((a, b) => a.position - b.position)
        .slice(0, limit);
    }
    const rows: Row[] = [];
    const size = workflow === undefined ? Math.min(limit, PAGE) : PAGE;
    for (let last: number | undefined = after; last !== undefined && rows.length < limit;) {
      const page: Row[] = await (status
        ? this.#runs
            .index('byStatus')
            .getAll(IDBKeyRange.bound([status, last], [status, Infinity], true), size)
        : this.#runs.getAll(IDBKeyRange.lowerBound(last, true), size));
      rows.push(...page.filter(fits));
      last = page[size - 1]?.position;
    }
    return rows.slice(0, limit);
  }

  claimable({ workflow, version }: WorkflowVersion, limit: number): Promise<Row[]> {
    return this.#runs.index('claimable').getAll([workflow, version], limit);
  }

  oldestUnfinished(key: string): Promise<Row | undefined> {
    return this.#runs.index('byHeldKey').get(key);
  }

  journal(position: number): Promise<string[]> {
    return this.#records.getAll(journalOf(position));
  }

  putRecord(position: number, index: number, record: string): void {
    send(this.#records.put(record, [position, index]));
  }

  async removeFinished(by: number, limit: number): Promise<number> {
    const old = await this.#runs.index('byFinish').getAllKeys(IDBKeyRange.upperBound(by), limit);
    for (const position of old) {
      send(this.#runs.delete(position));
      send(this.#inputs.delete(position));
      send(this.#records.delete(journalOf(position)));
    }
    return old.length;
  }
}

function journalOf(position: number): IDBKeyRange {
  return IDBKeyRange.bound([position, 0], [position, Infinity]);
}

/** Requests run in order, and one that fails aborts the transaction with its error, so a write need not be awaited. */
function send(request: Promise<unknown>): void {
  request.catch(() => {});
}
