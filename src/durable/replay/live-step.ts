import { concatAll, EMPTY, map, Observable, of, Subject } from 'rxjs';
import {
  performApproved,
  type CommandRun,
  type RunFailure,
  type StepLog,
  type StepRecord,
} from '../../run/index.js';
import { NoResultError, type Outcome } from '../../signals/index.js';
import { LiveAttempt } from './live-attempt.js';
import type { Acted, Ended } from './records.js';
import type { RunParts } from './run-parts.js';
import type { StepCommand } from './step-command.js';

/**
 * Really runs a step, with its hooks and operators. Its run is apart from the workflow's tree, so that
 * cancelling that does not cut short an attempt which will have to be undone.
 */
export class LiveStep implements StepLog {
  /** It completes when no attempt can act any more. It has no `ended` if it was cut short. */
  readonly records: Observable<Acted | Ended>;
  readonly #parts: RunParts;
  readonly #command: StepCommand;
  readonly #run: CommandRun;
  /** In order, though a record may have to wait for an undo. */
  readonly #output = new Subject<Observable<Acted | Ended>>();
  readonly #attempts = new Set<LiveAttempt>();
  readonly #actedKeys = new Set<string | undefined>();
  #lastActed: string | undefined;
  #result: { readonly value: unknown } | undefined;
  #brokenRule: { readonly error: unknown } | undefined;
  #lastFailure: RunFailure | undefined;
  #isLastAttempt = false;

  constructor(parts: RunParts, command: StepCommand) {
    this.#parts = parts;
    this.#command = command;
    const admitAttempt = () => (this.#isLastAttempt ? (this.#run.stop('cancelled'), EMPTY) : undefined);
    this.#run = command.newRun(
      { next: (value) => this.#take(value), ended: (outcome, failure) => this.#end(outcome, failure) },
      { wrappers: [{ answer: admitAttempt }, ...parts.wrappers], log: this },
    );
    this.records = new Observable((subscriber) => {
      this.#output.pipe(concatAll()).subscribe(subscriber);
      subscriber.add(() => this.#run.stop('cancelled'));
      subscriber.add(parts.work.stopping$.subscribe(() => this.#finishAttempt()));
      this.#run.enter(() => performApproved(this.#run));
    });
  }

  /** That of the step, or else of its latest attempt that failed, which an operator may have hidden. */
  get lastError(): unknown {
    return (this.#run.failure ?? this.#lastFailure)?.error;
  }

  cancel(): void {
    this.#finishAttempt();
    if (![...this.#attempts].some((each) => each.isRunning && each.hasUndo)) this.#run.stop('cancelled');
  }

  expect(): void {}

  createRecord(run: CommandRun, command: object, owns: boolean): StepRecord {
    const attempt = new LiveAttempt(run, command, () => {
      this.#lastFailure = run.failure ?? this.#lastFailure;
      if (attempt.isOver && this.#attempts.delete(attempt)) {
        if (attempt.concernsRollback) this.#output.next(this.#acted(attempt));
        if (owns) this.#parts.runtime.destroy(command);
      }
      if (this.#run.phase === 'ended' && run !== this.#run) this.#completeIfSettled();
      // Later, when its operators have had the chance to end the step with its outcome.
      else queueMicrotask(() => this.#afterAttempt());
    });
    this.#attempts.add(attempt);
    return attempt;
  }

  /** Lets an attempt in flight end, starts no other, and cuts short a wait between them. */
  #finishAttempt(): void {
    this.#isLastAttempt = true;
    this.#afterAttempt();
  }

  #afterAttempt(): void {
    if (this.#run.phase === 'ended') return this.#completeIfSettled();
    if (this.#isLastAttempt && ![...this.#attempts].some((each) => each.isRunning))
      this.#run.stop('cancelled');
  }

  #take(value: unknown): void {
    if (!this.#result) return void (this.#result = { value });
    const error = new TypeError(
      `${this.#command.name} gave a second value, but a durable step gives at most one. Collect them with toArray().`,
    );
    this.#brokenRule ??= { error };
    this.#run.fail(error);
  }

  #acted({ result, key, hasUndo }: LiveAttempt): Observable<Acted> {
    if (!result) return EMPTY;
    const { value, isLate } = result;
    const acted: Acted = {
      kind: 'acted',
      at: this.#command.at,
      ...(key && { key }),
      ...(isLate && { isLate }),
    };
    if (key) this.#actedKeys.add(key);
    if (!hasUndo) return of(acted);
    const text = this.#encode(value);
    if (text === undefined) return this.#command.undoUnstorable(value).pipe(map(() => acted));
    this.#lastActed = text;
    return of({ ...acted, value: text });
  }

  #end(outcome: Outcome, failure: RunFailure | undefined): void {
    this.#run.emitHeldValue();
    const wasCutShort =
      outcome === 'cancelled' && (this.#isLastAttempt || this.#parts.runtime.isBeingDestroyed);
    if (!wasCutShort) {
      const isOpen = this.#mayStillAct;
      const ending = this.#ending(outcome, failure);
      this.#output.next(
        of({ kind: 'ended', ...this.#command.identity, ...ending, ...(isOpen && { isOpen }) }),
      );
    }
    this.#completeIfSettled();
  }

  #ending(outcome: Outcome, failure: RunFailure | undefined): Partial<Ended> {
    const { codec } = this.#parts;
    const result = outcome === 'succeeded' ? this.#result : undefined;
    const value = result && this.#encode(result.value);
    if (this.#brokenRule) return { error: codec.encodeFailure(this.#brokenRule.error), isFatal: true };
    if (failure) return { error: codec.encodeFailure(failure.error) };
    // As through its Task. Only `DurableRuns.cancel` cancels a durable run, so this is a failure.
    if (outcome === 'cancelled')
      return { error: codec.encodeFailure(new NoResultError(this.#command.name, outcome)) };
    if (value === undefined) return {};
    return value === this.#lastActed ? { givesActed: true } : { value };
  }

  #encode(value: unknown): string | undefined {
    try {
      return this.#parts.codec.encode(value, `${this.#command.name}'s result`);
    } catch (error) {
      this.#brokenRule ??= { error };
      return undefined;
    }
  }

  /** An attempt that was given up on can do nothing new once another with its key has acted. */
  get #mayStillAct(): boolean {
    return [...this.#attempts].some((each) => each.concernsRollback && !this.#actedKeys.has(each.key));
  }

  #completeIfSettled(): void {
    if (!this.#mayStillAct) this.#output.complete();
  }
}
