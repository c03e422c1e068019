import type { CommandRun } from '../run/index.js';
import type { Progress } from '../task/index.js';

/** A macro's progress: whole steps, plus a fraction for each active one. It never goes down. */
export class StepProgress {
  readonly #report: (progress: Progress) => void;
  readonly #total: number;
  readonly #fractions = new Map<number, number>();
  #finished = 0;
  #partial = 0;
  #loaded = 0;

  private constructor(run: CommandRun, total: number) {
    this.#report = run.progress;
    this.#total = total;
    this.#report({ loaded: 0, total });
  }

  /** `undefined` if nobody listens. */
  static of(run: CommandRun, total: number): StepProgress | undefined {
    return run.observer.onProgress && new StepProgress(run, total);
  }

  /** Where one step reports. */
  of(index: number): (progress: Progress) => void {
    return (progress) => this.#advance(index, progress);
  }

  #advance(index: number, { loaded, total }: Progress): void {
    const before = this.#fractions.get(index) ?? 0;
    const fraction = total ? Math.min(loaded / total, 1) : 0;
    if (!(fraction > before)) return;
    this.#fractions.set(index, fraction);
    this.#partial += fraction - before;
    this.#announce();
  }

  finish(index: number): void {
    this.#partial -= this.#fractions.get(index) ?? 0;
    this.#fractions.delete(index);
    // Rounding must not leave a remainder on a whole count.
    if (this.#fractions.size === 0) this.#partial = 0;
    this.#finished++;
    this.#announce();
  }

  #announce(): void {
    const loaded = Math.min(this.#finished + this.#partial, this.#total);
    if (loaded > this.#loaded) this.#report({ loaded: (this.#loaded = loaded), total: this.#total });
  }
}
