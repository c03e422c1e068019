import { stopAll } from '../signals/index.js';
import type { CommandRun } from './command-run.js';

/**
 * The moment at which a run's work becomes final. It calls users' code, and if that could cancel the run or
 * one around it, the caller would hear "cancelled" of work that stays.
 */
export class Commit {
  /** The run that commits, and those around it. */
  readonly runs: CommandRun[] = [];
  readonly #postponed: CommandRun[] = [];
  #phase: 'committing' | 'passing on' | 'over' = 'committing';

  constructor(run: CommandRun) {
    for (let at: CommandRun | undefined = run; at; at = at.parent) this.runs.push(at);
  }

  make(work: () => void, passOn: () => void): void {
    try {
      work();
      this.#phase = 'passing on';
      passOn();
    } finally {
      this.#phase = 'over';
    }
  }

  /** Takes over the cancellation of a run, if it comes in mid-commit. */
  postpones(run: CommandRun): boolean {
    if (this.#phase === 'over') return false;
    this.#postponed.push(run);
    return true;
  }

  ended(run: CommandRun): void {
    if (run === this.runs[0]) this.release();
  }

  /** Cancels whichever of those runs the result has not ended. */
  release(): void {
    if (this.#phase === 'committing') return;
    this.#phase = 'over';
    if (this.#postponed.length > 0) stopAll(this.#postponed.splice(0), 'cancelled');
  }
}
