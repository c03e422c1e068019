import type { Claim } from '../engine.js';
import type { Retries } from '../retries.js';

/** Saves one claim's records in order. Those that come while a save is under way share the next. */
export class JournalWriter {
  readonly #claim: Claim;
  readonly #retries: Retries;
  readonly #onSaved: (wasHeld: boolean, hasRecords: boolean) => void;
  #length: number;
  #steps: number;
  #recoveries: number;
  /** The save that has not begun, which a new record can still join. */
  #next: { records: string[]; saved: Promise<void> } | undefined;
  #last: Promise<unknown> = Promise.resolve();
  #isClosed = false;

  constructor(claim: Claim, retries: Retries, onSaved: (wasHeld: boolean, hasRecords: boolean) => void) {
    this.#claim = claim;
    this.#retries = retries;
    this.#onSaved = onSaved;
    this.#length = claim.records.length;
    this.#steps = claim.run.steps;
    this.#recoveries = claim.run.recoveries;
  }

  /** Resolves once the record is stored, and never settles if the claim is lost first. */
  append(record: string, endsStep: boolean): Promise<void> {
    const next = this.#schedule();
    next.records.push(record);
    if (endsStep) this.#steps++;
    this.#recoveries = 0;
    return next.saved;
  }

  countRecovery(): void {
    this.#recoveries++;
    this.#schedule();
  }

  /** Resolves when no save is under way or waiting, whether or not they were stored. */
  async drained(): Promise<void> {
    for (let last; last !== this.#last;) await (last = this.#last);
  }

  /** Nothing more is saved, and nothing is tried again. */
  close(): void {
    this.#isClosed = true;
    this.#retries.wake();
  }

  #schedule(): { records: string[]; saved: Promise<void> } {
    if (this.#next) return this.#next;
    const records: string[] = [];
    const saved = new Promise<void>((resolve) => {
      this.#last = this.#last.then(() => this.#save(records, resolve));
    });
    return (this.#next = { records, saved });
  }

  async #save(records: string[], resolve: () => void): Promise<void> {
    this.#next = undefined;
    if (this.#isClosed) return;
    const progress = { from: this.#length, records, steps: this.#steps, recoveries: this.#recoveries };
    this.#length += records.length;
    const wasHeld = await this.#retries.keepTrying(
      () => this.#claim.save(progress),
      () => !this.#isClosed,
    );
    if (this.#isClosed) return;
    this.#onSaved(wasHeld === true, records.length > 0);
    if (wasHeld) resolve();
  }
}
