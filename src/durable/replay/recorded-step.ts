import {
  concat,
  concatMap,
  defer,
  EMPTY,
  filter,
  from,
  Observable,
  of,
  tap,
  throwError,
  type Subscriber,
  type Subscription,
} from 'rxjs';
import { type CommandRun, type RunScope, type StepRecord } from '../../run/index.js';
import { AbandonedStepError, type Transaction } from '../../undo/index.js';
import { misfit, ranTwice, stillInDoubt } from './errors.js';
import { LiveStep } from './live-step.js';
import { type Acted, type Ended, type JournalRecord, type Settled, type StepIdentity } from './records.js';
import type { RunParts } from './run-parts.js';
import { StepCommand } from './step-command.js';

/** The steps of one run that need a look when its state changes. */
export interface WatchedSteps {
  /** An earlier worker began them, and nobody knows what came of that. */
  readonly inDoubt: Set<RecordedStep>;
  /** They acted after they were given up on. */
  readonly late: Set<RecordedStep>;
}

/** A command's step, as the workflow sees it: all that it does comes from its records, live as in a replay. */
export class RecordedStep {
  readonly #parts: RunParts;
  readonly #watched: WatchedSteps;
  readonly #run: CommandRun;
  readonly #command: StepCommand;
  readonly #settled: Settled;
  /** The values that its attempts gave and that are not undone, oldest first. */
  #effects: Acted[] = [];
  #lastValue: string | undefined;
  #inLog: StepRecord | undefined;
  #job: Subscription | undefined;
  #live: LiveStep | undefined;
  #mayAct = false;

  constructor(parts: RunParts, watched: WatchedSteps, run: CommandRun) {
    this.#parts = parts;
    this.#watched = watched;
    this.#run = run;
    this.#command = new StepCommand(parts, run);
    this.#settled = { kind: 'settled', at: this.#command.at };
  }

  answer(): Observable<unknown> {
    const { journal, work } = this.#parts;
    const { at, name, identity } = this.#command;
    return new Observable((subscriber) => {
      const isFirst = journal.listen('step', at, (record, isReplayed) => {
        if ('step' in record) this.#assertSame(record);
        if (record.kind === 'begun') this.#begin(isReplayed);
        else if (record.kind === 'acted') this.#act(record);
        else if (record.kind === 'ended') this.#end(record, isReplayed, subscriber);
        else this.#settle();
      });
      if (!isFirst) return this.#parts.refuse(this.#run, ranTwice(name));
      const { undo, undoPartial } = this.#command.methods;
      subscriber.add(() => this.#run.stopReason === 'cancelled' && this.#cancel());
      this.#job = work.schedule(
        'step',
        undo || undoPartial ? of({ kind: 'begun', ...identity }) : this.#execute(),
      );
    });
  }

  /** A rollback waits for a step in doubt. `undoPartial` can take it as it is, but `undo` needs its value. */
  resolveIfRollingBack(): void {
    if (!this.#isRolledBack) return;
    this.#watched.inDoubt.delete(this);
    this.#parts.work.schedule(
      'undo',
      this.#command.methods.undoPartial ? of(this.#settled) : this.#executeForUndo(),
    );
  }

  /** The run has succeeded, so nothing will undo these. */
  reportLateEffects(): void {
    if (this.#isRolledBack) return;
    for (const { value, isLate } of this.#effects.splice(0)) {
      if (!isLate || value === undefined) continue;
      this.#run.report(new AbandonedStepError(this.#command.name, this.#parts.codec.decode(value)));
    }
  }

  get #log(): Transaction {
    return this.#run.inherited.log as Transaction; // A workflow is one.
  }

  get #isRolledBack(): boolean {
    return this.#log.chain.some(({ isRolledBack }) => isRolledBack);
  }

  #execute(): Observable<JournalRecord> {
    return defer(() => {
      let ended: Ended | undefined;
      this.#watched.inDoubt.delete(this);
      this.#live = new LiveStep(this.#parts, this.#command);
      const mustSettle = () => this.#mayAct && (ended ? ended.isOpen : this.#run.stopReason);
      return concat(
        this.#live.records.pipe(tap((record) => record.kind === 'ended' && (ended = record))),
        defer(() => (mustSettle() ? of(this.#settled) : EMPTY)),
      );
    });
  }

  #executeForUndo(): Observable<JournalRecord> {
    return defer(() => {
      const live = new LiveStep(this.#parts, this.#command);
      let hasActed = false;
      const unknown = () => stillInDoubt(this.#command.name, live.lastError);
      return concat(
        live.records.pipe(
          filter(({ kind }) => kind === 'acted'),
          tap(() => (hasActed = true)),
        ),
        defer(() => (hasActed ? of(this.#settled) : throwError(unknown))),
      );
    });
  }

  #begin(isReplayed: boolean): void {
    this.#job?.unsubscribe();
    // It was cancelled while this record was being stored, and so was never executed.
    if (this.#run.stopReason) return;
    this.#mayAct = true;
    this.#enterLog().countPending(1);
    if (isReplayed) this.#watched.inDoubt.add(this);
    this.#job = this.#parts.work.schedule('step', this.#execute());
  }

  #act(acted: Acted): void {
    const same = this.#effects.find(({ key }) => key !== undefined && key === acted.key);
    const isLate = acted.isLate ?? this.#run.stopReason !== undefined;
    this.#lastValue = acted.value ?? this.#lastValue;
    if (same && isLate) return;
    this.#effects = [...this.#effects.filter((each) => each !== same), isLate ? { ...acted, isLate } : acted];
    if (isLate) this.#watched.late.add(this);
    this.#enterLog().recordResult(undefined);
  }

  #end(
    { value, givesActed, error, isFatal, isOpen }: Ended,
    isReplayed: boolean,
    subscriber: Subscriber<unknown>,
  ): void {
    const { codec } = this.#parts;
    if (isReplayed) this.#job?.unsubscribe();
    if (!isOpen) this.#settle();
    if (subscriber.closed) return;
    this.#run.trace?.setReplayed(isReplayed);
    if (error !== undefined)
      return isFatal
        ? this.#parts.refuse(this.#run, codec.decode(error))
        : subscriber.error(codec.decode(error));
    const text = givesActed ? this.#lastValue : value;
    if (text !== undefined) subscriber.next(codec.decode(text));
    subscriber.complete();
  }

  #settle(): void {
    const mayAct = this.#mayAct;
    this.#mayAct = false;
    this.#live = undefined;
    this.#watched.inDoubt.delete(this);
    this.#inLog?.runEnded();
    if (mayAct) this.#inLog?.countPending(-1);
  }

  #cancel(): void {
    if (this.#live) return this.#live.cancel();
    this.#job?.unsubscribe();
    if (this.#mayAct && !this.#watched.inDoubt.has(this)) this.#parts.journal.write(this.#settled);
  }

  /** Writes a stand-in for the command in the transaction's log, which then undoes it like any other. */
  #enterLog(): StepRecord {
    if (this.#inLog) return this.#inLog;
    const { undo, undoPartial } = this.#command.methods;
    const standIn = {
      constructor: this.#run.plan.command,
      ...((undo || !undoPartial) && { undo: () => this.#undoEffects() }),
      ...(undoPartial && {
        undoPartial: (_: unknown, scope: RunScope) =>
          this.#command.undoWith((command, payload) => command.undoPartial?.(payload, scope)),
      }),
    };
    this.#inLog = this.#log.createRecord(this.#run, standIn, false);
    this.#inLog.began();
    return this.#inLog;
  }

  #undoEffects(): Observable<unknown> {
    const undoOne = ({ value }: Acted) =>
      (value === undefined
        ? EMPTY
        : this.#command.undoWith((command, payload) =>
            command.undo?.(payload, this.#parts.codec.decode(value)),
          )
      ).pipe(tap({ complete: () => this.#effects.pop() }));
    return from(this.#effects.toReversed()).pipe(concatMap(undoOne));
  }

  #assertSame({ at, step, input }: StepIdentity): void {
    const { name, identity } = this.#command;
    if (step !== name) throw misfit(`it has ${step} at position ${at.slice(1)}, where the code has ${name}`);
    if (input !== identity.input)
      throw misfit(`${name} at position ${at.slice(1)} has another input than it had`);
  }
}
