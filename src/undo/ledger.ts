import { catchError, concat, defer, EMPTY, from, identity, ignoreElements, Observable, tap } from 'rxjs';
import type { Runtime, Journal, JournalEntry, Track } from '../run/index.js';
import { nameOf } from '../injector/index.js';
import { flatten, toObservable } from '../operators/index.js';

type Written = Parameters<Journal['open']>[0];

/** What the steps of one transaction have done. A step is written in every ledger that encloses it. */
export class Ledger {
  /** This ledger and the enclosing ones, innermost first. */
  readonly chain: readonly Ledger[];
  /** While true, its steps may yet be undone, so their commands stay alive. */
  isOpen = true;
  readonly #entries: Entry[] = [];
  #pending = 0;
  #onQuiet: (() => void) | undefined;

  constructor(outer: Ledger | undefined) {
    this.chain = [this, ...(outer?.chain ?? [])];
  }

  get isEmpty(): boolean {
    return this.#entries.length === 0;
  }

  open(run: Written, command: object, owns: boolean): JournalEntry {
    return new Entry(this.chain, run, command, owns);
  }

  add(entry: Entry): void {
    if (this.isOpen) this.#entries.push(entry);
  }

  countPending(change: 1 | -1): void {
    if ((this.#pending += change) === 0) this.#onQuiet?.();
  }

  /**
   * Waits for promises in flight, then undoes each step that has not been, newest first, one at a time.
   * With `onFailure` it goes on past a failure. Without, it stops there and can be tried again.
   */
  undo(onFailure?: (name: string, error: unknown) => void): Observable<never> {
    const quiet = new Observable<never>((subscriber) => {
      this.#onQuiet = () => subscriber.complete();
      if (this.#pending === 0) subscriber.complete();
    });
    const undoOne = (entry: Entry) =>
      entry.undo().pipe(
        onFailure
          ? catchError((error: unknown) => {
              entry.retire();
              onFailure(nameOf(entry.command), error);
              return EMPTY;
            })
          : identity,
      );
    const undoAll = defer(() => from([...this.#entries].reverse()).pipe(flatten(undoOne, 1)));
    return concat(quiet, undoAll).pipe(ignoreElements());
  }

  /** Gives up the chance to undo. Commands that no other ledger needs are destroyed. */
  close(): void {
    this.isOpen = false;
    for (const entry of this.#entries.splice(0).reverse()) entry.tidy();
  }
}

/** One command in a ledger, from its build until it can no longer be undone. */
class Entry implements JournalEntry {
  readonly #ledgers: readonly Ledger[];
  readonly #runtime: Runtime;
  readonly #payload: unknown;
  readonly #track: Track | undefined;
  #owns: boolean;
  #result: unknown;
  #state: 'started' | 'completed' | 'retired' = 'started';
  #running = true;
  #pending = false;

  constructor(
    ledgers: readonly Ledger[],
    run: Written,
    readonly command: { undo?: (payload: unknown, result: unknown) => unknown },
    owns: boolean,
  ) {
    this.#ledgers = ledgers;
    this.#runtime = run.runtime;
    this.#payload = run.payload;
    this.#track = run.track;
    this.#owns = owns;
  }

  record(result: unknown): void {
    this.#result = result;
    if (this.#state !== 'started' || typeof this.command.undo !== 'function') return;
    this.#state = 'completed';
    for (const ledger of this.#ledgers) ledger.add(this);
  }

  setPending(pending: boolean): void {
    this.#pending = pending;
    this.tidy();
    for (const ledger of this.#ledgers) ledger.countPending(pending ? 1 : -1);
  }

  close(): void {
    this.#running = false;
    this.tidy();
  }

  undo(): Observable<unknown> {
    if (this.#state !== 'completed') return EMPTY;
    return defer(() => toObservable(this.command.undo?.(this.#payload, this.#result))).pipe(
      tap({
        error: (error: unknown) => this.#track?.mark('undone', { error }),
        complete: () => {
          this.#track?.mark('undone');
          this.retire();
        },
      }),
    );
  }

  /** It will not be undone again. */
  retire(): void {
    this.#state = 'retired';
    this.tidy();
  }

  tidy(): void {
    if (!this.#owns || this.#running || this.#pending) return;
    if (this.#state === 'completed' && this.#ledgers.some((ledger) => ledger.isOpen)) return;
    this.#owns = false;
    this.#runtime.destroy(this.command);
  }
}
