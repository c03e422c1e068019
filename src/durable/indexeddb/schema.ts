import type { DBSchema, IDBPDatabase } from 'idb';
import type { DurableStatus } from '../engine.js';
import type { Input, Row } from '../local/store.js';

/** A row is left out of an index whose field it lacks. */
export interface IndexedRow extends Row {
  readonly heldKey: string | undefined;
  readonly queue: [workflow: string, version: number] | undefined;
}

export interface Schema extends DBSchema {
  inputs: { key: number; value: Input };
  runs: {
    key: number;
    value: IndexedRow;
    indexes: {
      byName: [id: string, workflow: string];
      byStatus: [status: DurableStatus, position: number];
      claimable: [workflow: string, version: number];
      byHeldKey: string;
      byFinish: number;
    };
  };
  records: { key: [position: number, index: number]; value: string };
}

export const STORES = ['inputs', 'runs', 'records'] as const;

export function createStores(database: IDBPDatabase<Schema>): void {
  database.createObjectStore('inputs', { autoIncrement: true });
  database.createObjectStore('records');
  const runs = database.createObjectStore('runs', { keyPath: 'position' });
  runs.createIndex('byName', ['id', 'workflow'], { unique: true });
  runs.createIndex('byStatus', ['status', 'position']);
  runs.createIndex('claimable', 'queue');
  runs.createIndex('byHeldKey', 'heldKey');
  runs.createIndex('byFinish', 'finishedAt');
}
