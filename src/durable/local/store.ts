/*
 * The memory, SQLite and IndexedDB engines share one queue (`LocalConnection`), and differ in the
 * `Store` beneath it.
 */
import type { DurableStatus, NewRun, RunName, StoredRun, WorkflowVersion } from '../engine.js';

/** The version of the tables and of what they hold. */
export const FORMAT = 1;

export function newerFormat(name: string, format: number | string): Error {
  return new Error(
    `${name} is in format ${format}, and this rxlegs reads only up to format ${FORMAT}. Upgrade rxlegs.`,
  );
}

/** What is written once, and may be large. */
export type Input = Pick<NewRun, 'payload' | 'payloads' | 'seed'>;

/** The rest of a run. */
export interface Row extends Omit<StoredRun, keyof Input> {
  /** No older run holds its key. */
  readonly hasTurn: boolean;
  readonly wasClaimed: boolean;
  /** Who holds its claim. On a waiting run, who held it and died. */
  readonly worker: string | undefined;
  readonly finishedAt: number | undefined;
}

export interface RowQuery {
  readonly workflow?: string | undefined;
  readonly id?: string | undefined;
  readonly status?: DurableStatus | undefined;
  readonly after: number;
  readonly limit: number;
}

type Answer<T> = T | Promise<T>;

/** The tables, inside one transaction. Rows come by `position`, lowest first. */
export interface Tables {
  /** Gives a position that was never used. */
  addInput(input: Input): Answer<number>;
  input(position: number): Answer<Input>;
  /** `previous` is the row as it was read, if it is stored already. */
  put(row: Row, previous: Row | undefined): Answer<unknown>;
  at(position: number): Answer<Row | undefined>;
  named(name: RunName): Answer<Row | undefined>;
  rows(query: RowQuery): Answer<Row[]>;
  /** The waiting runs that have their turn. */
  claimable(workflow: WorkflowVersion, limit: number): Answer<Row[]>;
  oldestUnfinished(key: string): Answer<Row | undefined>;
  journal(position: number): Answer<string[]>;
  putRecord(position: number, index: number, record: string): Answer<unknown>;
  /** Removes up to `limit` runs that finished by then, with all that is theirs. Gives how many. */
  removeFinished(by: number, limit: number): Answer<number>;
}

export interface Store {
  /** Resolves when it is a good time to begin a transaction, so that more work can join it. */
  nextTurn(): Promise<unknown>;
  /** Resolves once the work is committed. Calls never overlap, and `work` awaits nothing but the tables. */
  transact<T>(isWrite: boolean, work: (tables: Tables) => Promise<T>): Promise<T>;
}
