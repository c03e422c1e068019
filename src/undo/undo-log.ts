import { catchError, concat, defer, EMPTY, from, identity, ignoreElements, Observable } from 'rxjs';
import { flatten, type Around } from '../operators/index.js';
import type { CommandRun } from '../run/index.js';
import type { LoggedStep } from './logged-step.js';

/** Who undoes a log: a rollback, or the history. */
export interface Undoer {
  /** The mapped or executed run that is rolling back. */
  readonly run?: CommandRun;
  /** Restores the context of its caller. */
  readonly enter: Around;
  /** With this, it goes on past a failure. Without, it stops there and can be tried again. */
  readonly onFailure?: (name: string, error: unknown) => void;
}

/** What the steps of one transaction have done. A step is written in every log that encloses it. */
export class UndoLog {
  /** This log and the enclosing ones, innermost first. */
  readonly chain: readonly UndoLog[];
  readonly #steps: LoggedStep[] = [];
  #isOpen = true;
  #isFinal = false;
  #byPosition: Map<string, LoggedStep> | undefined;
  #pending = 0;
  #onQuiet: (() => void) | undefined;

  constructor(outer: UndoLog | undefined) {
    this.chain = [this, ...(outer?.chain ?? [])];
  }

  get outermost(): UndoLog {
    return this.chain.at(-1) ?? this;
  }

  /** While true, its steps may yet be undone, so their commands stay alive. */
  get isOpen(): boolean {
    return this.#isOpen;
  }

  /** Whether it is the outermost, and has committed. */
  get isFinal(): boolean {
    return this.#isFinal;
  }

  get isEmpty(): boolean {
    return !this.#steps.some((step) => step.canBeUndone);
  }

  /** For the attempts at one step, the one that stands for them all. The outermost log keeps these. */
  get byPosition(): Map<string, LoggedStep> {
    return (this.outermost.#byPosition ??= new Map());
  }

  add(step: LoggedStep): void {
    if (this.isOpen) this.#steps.push(step);
  }

  countPending(change: 1 | -1): void {
    if ((this.#pending += change) === 0) this.#onQuiet?.();
  }

  /** Waits for promises in flight, then undoes each step that has not been, newest first, one at a time. */
  undo(undoer: Undoer): Observable<never> {
    const { onFailure } = undoer;
    const quiet = new Observable<never>((subscriber) => {
      this.#onQuiet = () => subscriber.complete();
      if (this.#pending === 0) subscriber.complete();
    });
    const undoOne = (step: LoggedStep) =>
      step.undo(undoer).pipe(
        onFailure
          ? catchError((error: unknown) => {
              step.retire();
              onFailure(step.name, error);
              return EMPTY;
            })
          : identity,
      );
    const undoAll = defer(() => from([...this.#steps].reverse()).pipe(flatten(undoOne, 1)));
    return concat(quiet, undoAll).pipe(ignoreElements());
  }

  /** No rollback can come any more, so a step that succeeded too late is left over. */
  makeFinal(): void {
    this.#isFinal = true;
    for (const step of [...this.#steps]) step.abandonIfLate();
  }

  /** Gives up the chance to undo. Commands that no other log needs are destroyed. */
  close(): void {
    this.#isOpen = false;
    for (const step of this.#steps.splice(0).reverse()) step.destroyIfUnneeded();
  }
}
