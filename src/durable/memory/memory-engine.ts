import type { DurableEngine, EngineListener } from '../engine.js';
import { LocalConnection, type Presence } from '../local/connection.js';
import type { Store } from '../local/store.js';
import { MemoryTables } from './tables.js';

const DEAF: EngineListener = { changed: ignore, claimable: ignore, lost: ignore, failed: ignore };

/**
 * Keeps durable runs in memory, for tests and server rendering. Give one engine to a second context to
 * try a restart, or to several at once to try several workers.
 */
export function memoryEngine(): DurableEngine {
  const store = memoryStore();
  const connections = new Set<LocalConnection>();
  let opened = 0;

  return {
    name: 'The memory engine',
    open(listener) {
      const worker = String(++opened);
      const presence: Presence = {
        worker: () => worker,
        announce(notice) {
          for (const other of connections) if (other !== connection) other.hear(notice);
        },
        leave() {
          connections.delete(connection);
          // The others may be closing too, so what it still held is freed through a connection that is not.
          return new LocalConnection(store, presence, DEAF).takeOverFrom(worker);
        },
      };
      const connection: LocalConnection = new LocalConnection(store, presence, listener);
      connections.add(connection);
      return Promise.resolve(connection);
    },
  };
}

function memoryStore(): Store {
  const tables = new MemoryTables();
  let last: Promise<unknown> = Promise.resolve();
  return {
    // No timer, so that it works in virtual time.
    nextTurn: () => Promise.resolve(),
    transact(_isWrite, work) {
      const result = last.then(() => work(tables));
      last = result.then(ignore, ignore);
      return result;
    },
  };
}

function ignore(): void {}
