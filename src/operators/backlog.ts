import { LinkedList, type Link } from './linked-list.js';

/** Work that waits in a {@link Backlog}. */
export interface Job {
  /** It starts only while fewer jobs than this are active. */
  readonly limit: number;
  start(): void;
}

/**
 * Starts jobs first in, first out. RxJS's own `mergeMap` drains recursively and overflows at about
 * 800 synchronous items behind an asynchronous one; this drains in a loop.
 */
export class Backlog<J extends Job = Job> {
  readonly waiting = new LinkedList<J>();
  active = 0;
  #draining = false;

  get idle(): boolean {
    return this.active === 0 && this.waiting.size === 0;
  }

  add(job: J): Link<J> {
    return this.waiting.push(job);
  }

  /** Frees a slot but starts nothing, so that a job's outcome can be delivered before the next one runs. */
  release(): void {
    this.active--;
  }

  /** `add` and `drain`. A job that can start at once skips the queue. */
  run(job: J): void {
    const isFree = !this.#draining && this.waiting.size === 0 && this.active < job.limit;
    if (!isFree) this.add(job);
    this.drain(isFree ? job : undefined);
  }

  drain(first?: J): void {
    if (this.#draining) return;
    this.#draining = true;
    try {
      for (let job = first ?? this.#take(); job; job = this.#take()) {
        this.active++;
        job.start();
      }
    } finally {
      this.#draining = false;
    }
  }

  #take(): J | undefined {
    const job = this.waiting.first;
    return job && this.active < job.limit ? this.waiting.shift() : undefined;
  }
}
