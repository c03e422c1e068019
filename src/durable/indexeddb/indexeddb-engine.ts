import { misuse } from '../../injector/index.js';
import type { DurableEngine } from '../engine.js';
import { Tab } from './tab.js';

/**
 * Keeps durable runs in the IndexedDB database of this name. Every tab that opens it starts runs, works on
 * them and gets results. Name it after the signed-in user, lest one user's work be sent as the next.
 */
export function indexedDbEngine(name: string): DurableEngine {
  if (typeof name !== 'string' || name === '')
    throw misuse('indexedDbEngine()', 'the name of a database', name);
  return {
    name: `The IndexedDB database '${name}'`,
    async open(listener) {
      if (typeof indexedDB === 'undefined')
        throw new Error(
          'indexedDbEngine() needs IndexedDB, and there is none here. On a server, use memoryEngine().',
        );
      if (!navigator.locks)
        throw new Error(
          'indexedDbEngine() needs Web Locks, which a browser gives only to pages on HTTPS or localhost.',
        );
      return new Tab(name, listener).join();
    },
  };
}
