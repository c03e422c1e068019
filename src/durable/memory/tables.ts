import type { RunName, WorkflowVersion } from '../engine.js';
import type { Input, Row, RowQuery, Tables } from '../local/store.js';
import { PositionIndex } from './position-index.js';

const queueOf = ({ workflow, version }: WorkflowVersion) => `${version} ${workflow}`;

export class MemoryTables implements Tables {
  readonly #rows = new Map<number, Row>();
  readonly #contents = new Map<number, { input: Input; journal: string[] }>();
  readonly #indexes = {
    all: new PositionIndex<Row>(() => ''),
    id: new PositionIndex<Row>((row) => row.id),
    status: new PositionIndex<Row>((row) => row.status),
    key: new PositionIndex<Row>((row) => (row.finishedAt === undefined ? row.key : undefined)),
    queue: new PositionIndex<Row>((row) =>
      row.status === 'waiting' && row.hasTurn ? queueOf(row) : undefined,
    ),
  };
  /** In the order that they finished. */
  readonly #finished = new Set<Row>();
  #lastPosition = 0;

  addInput(input: Input): number {
    this.#contents.set(++this.#lastPosition, { input, journal: [] });
    return this.#lastPosition;
  }

  input(position: number): Input {
    return this.#contents.get(position)!.input;
  }

  put(row: Row, previous: Row | undefined): void {
    this.#rows.set(row.position, row);
    for (const index of Object.values(this.#indexes)) index.replace(previous, row);
    if (row.finishedAt !== undefined) this.#finished.add(row);
  }

  at(position: number): Row | undefined {
    return this.#rows.get(position);
  }

  named({ workflow, id }: RunName): Row | undefined {
    return this.rows({ workflow, id, after: 0, limit: 1 })[0];
  }

  rows({ workflow, id, status, after, limit }: RowQuery): Row[] {
    const index = this.#indexes[id !== undefined ? 'id' : status ? 'status' : 'all'];
    const fits = (row: Row) =>
      (workflow ?? row.workflow) === row.workflow && (status ?? row.status) === row.status;
    return this.#take(index.find(id ?? status ?? '', after), limit, fits);
  }

  claimable(workflow: WorkflowVersion, limit: number): Row[] {
    return this.#take(this.#indexes.queue.find(queueOf(workflow)), limit);
  }

  oldestUnfinished(key: string): Row | undefined {
    return this.#take(this.#indexes.key.find(key), 1)[0];
  }

  journal(position: number): string[] {
    return [...this.#contents.get(position)!.journal];
  }

  putRecord(position: number, index: number, record: string): void {
    this.#contents.get(position)!.journal[index] = record;
  }

  removeFinished(by: number, limit: number): number {
    let removed = 0;
    for (const row of this.#finished) {
      if (removed === limit || row.finishedAt! > by) break;
      this.#finished.delete(row);
      this.#rows.delete(row.position);
      this.#contents.delete(row.position);
      for (const index of Object.values(this.#indexes)) index.replace(row, undefined);
      removed++;
    }
    return removed;
  }

  #take(positions: Iterable<number>, limit: number, fits = (_row: Row) => true): Row[] {
    const rows = [];
    for (const position of positions) {
      if (rows.length === limit) break;
      const row = this.#rows.get(position)!;
      if (fits(row)) rows.push(row);
    }
    return rows;
  }
}
