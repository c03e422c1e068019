import type { Store, Tables } from './store.js';

interface Job {
  readonly isWrite: boolean;
  work(tables: Tables): Promise<unknown>;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** Does the jobs that arrive together in one transaction, in order, since a sync costs more than all of them. */
export class GroupCommit {
  readonly #store: Store;
  #waiting: Job[] = [];
  #draining: Promise<void> | undefined;

  constructor(store: Store) {
    this.#store = store;
  }

  /** `work` may be called twice, so it changes nothing but the tables. */
  add<T>(isWrite: boolean, work: (tables: Tables) => Promise<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      this.#waiting.push({ isWrite, work, resolve, reject });
      this.#draining ??= this.#drain();
    });
  }

  async drained(): Promise<void> {
    while (this.#draining) await this.#draining;
  }

  async #drain(): Promise<void> {
    while (this.#waiting.length > 0) {
      await this.#store.nextTurn();
      const jobs = this.#waiting;
      this.#waiting = [];
      await this.#commit(jobs);
    }
    this.#draining = undefined;
  }

  async #commit(jobs: Job[]): Promise<void> {
    try {
      const isWrite = jobs.some((job) => job.isWrite);
      const results = await this.#store.transact(isWrite, async (tables) => {
        const results = [];
        for (const job of jobs) results.push(await job.work(tables));
        return results;
      });
      jobs.forEach((job, index) => job.resolve(results[index]));
    } catch (error) {
      if (jobs.length === 1) return jobs[0]?.reject(error);
      // One value that does not fit must not fail its neighbours.
      for (const job of jobs) await this.#commit([job]);
    }
  }
}
