import { messageOf } from '../text/index.js';

const FIRST_WAIT = 50;
const LONGEST_WAIT = 5000;

/** Asks storage again until it answers, since its failure is never a step's. */
export class Retries {
  readonly #report: (error: unknown) => void;
  /** What ends each wait at once. */
  readonly #waits = new Set<() => void>();
  /** The failures that `errors$` has heard of in this outage, however many runs meet them. */
  readonly #reported = new Set<string>();
  #failing = 0;
  #isOver = false;

  constructor(report: (error: unknown) => void) {
    this.#report = report;
  }

  /** Never rejects. It resolves to undefined if it gave up: `isWanted` said no, or `giveUp` was called. */
  async keepTrying<T>(attempt: () => Promise<T>, isWanted = () => true): Promise<T | undefined> {
    let wait = 0;
    try {
      do {
        try {
          return await attempt();
        } catch (error) {
          if (wait === 0) this.#failing++;
          wait = Math.min(wait * 2 || FIRST_WAIT, LONGEST_WAIT);
          const message = messageOf(error);
          if (this.#reported.size < this.#reported.add(message).size) this.#report(error);
        }
        if (!this.#isOver) await this.#pause(wait);
      } while (!this.#isOver && isWanted());
      return undefined;
    } finally {
      if (wait > 0 && --this.#failing === 0) this.#reported.clear();
    }
  }

  /** Ends every wait, so that each asks again whether it is wanted. */
  wake(): void {
    for (const end of this.#waits) end();
  }

  /** From now on, everything gets one try. */
  giveUp(): void {
    this.#isOver = true;
    this.wake();
  }

  #pause(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const end = () => {
        clearTimeout(timer);
        this.#waits.delete(end);
        resolve();
      };
      const timer = setTimeout(end, ms);
      this.#waits.add(end);
    });
  }
}
