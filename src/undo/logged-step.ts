import { EMPTY, tap, type Observable } from 'rxjs';
import { nameOf } from '../injector/index.js';
import type { CommandRun, StepRecord } from '../run/index.js';
import { AbandonedStepError } from './errors.js';
import { StepUndo, type Undoes } from './step-undo.js';
import type { Undoer, UndoLog } from './undo-log.js';

/** One command in a transaction, from its build until it can no longer be undone. */
export class LoggedStep implements StepRecord {
  readonly #log: UndoLog;
  readonly #command: Undoes;
  readonly #destroy: (() => void) | undefined;
  /** Let go of when it ends, so that a history entry does not keep it alive. */
  #run: CommandRun | undefined;
  /** The run of a value that came after it was cancelled, while a rollback may still take that back. */
  #lateRun: CommandRun | undefined;
  /** Only for a command that has `undo` or `undoPartial`, once it has begun. */
  #undo: StepUndo | undefined;
  #state: 'begun' | 'partial' | 'done' | 'late' | 'retired' = 'begun';
  #result: unknown;
  #pending = 0;
  #isLogged = false;
  #isDestroyed = false;

  constructor(log: UndoLog, run: CommandRun, command: Undoes, owns: boolean) {
    const { runtime } = run.inherited;
    this.#log = log;
    this.#run = run;
    this.#command = command;
    this.#destroy = owns ? runtime.destroy.bind(runtime, command) : undefined;
  }

  get name(): string {
    return nameOf(this.#command);
  }

  get hasUndoPartial(): boolean {
    return typeof this.#command.undoPartial === 'function';
  }

  get canBeUndone(): boolean {
    if (this.#state === 'partial') return true;
    return this.#hasValue && typeof this.#command.undo === 'function';
  }

  get #hasValue(): boolean {
    return this.#state === 'done' || this.#state === 'late';
  }

  began(): void {
    const hasUndo = typeof this.#command.undo === 'function' || this.hasUndoPartial;
    if (hasUndo && this.#run) this.#undo = new StepUndo(this.#run, this.#command);
  }

  /** With its first result, a command that has `undo` enters the log. */
  recordResult(result: unknown): void {
    this.#result = result;
    if (this.#state === 'begun') this.#become('done');
  }

  recordLateResult(run: CommandRun, result: unknown): void {
    const isAwaited = this.#run !== undefined || this.#pending > 0;
    if (!isAwaited || this.#log.outermost.isFinal) return this.#abandon(run, result);
    this.#result = result;
    this.#lateRun = run;
    if (this.#state === 'begun' || this.#state === 'partial') this.#become('late');
  }

  countPending(change: 1 | -1): void {
    this.#pending += change;
    this.destroyIfUnneeded();
    for (const log of this.#log.chain) log.countPending(change);
  }

  runEnded(): void {
    this.#run = undefined;
    if (this.#state === 'begun' && this.hasUndoPartial) this.#become('partial');
    this.destroyIfUnneeded();
  }

  abandonIfLate(): void {
    const run = this.#lateRun;
    if (!run || !this.#hasValue) return;
    if (this.#state === 'late') this.retire();
    this.#abandon(run, this.#result);
  }

  undo(undoer: Undoer): Observable<unknown> {
    if (!this.#undo || !this.canBeUndone) return EMPTY;
    const call =
      this.#state === 'partial' ? this.#undo.partial(undoer) : this.#undo.whole(undoer, this.#result);
    return call.pipe(tap({ complete: () => this.retire() }));
  }

  /** It will not be undone again. */
  retire(): void {
    this.#state = 'retired';
    this.#lateRun = undefined;
    this.destroyIfUnneeded();
  }

  destroyIfUnneeded(): void {
    if (!this.#destroy || this.#isDestroyed || this.#run || this.#pending > 0) return;
    if (this.canBeUndone && this.#log.chain.some((log) => log.isOpen)) return;
    this.#isDestroyed = true;
    this.#destroy();
  }

  #become(state: 'partial' | 'done' | 'late'): void {
    if (!this.#undo) return;
    this.#state = state;
    const rival = this.#sameEffect();
    // Of two attempts with one effect, a value says more than none, and one in time more than a late one.
    if (rival && RANKS[rival.#state] > RANKS[state]) return this.#standBack();
    if (rival) rival.#standBack();
    if (this.#undo.position.wasKeyRead || this.hasUndoPartial)
      this.#log.byPosition.set(this.#undo.position.id, this);
    if (this.#isLogged || !this.canBeUndone) return;
    this.#isLogged = true;
    for (const log of this.#log.chain) log.add(this);
  }

  /** Another attempt stands for this one, unless it has yet to give a value of its own. */
  #standBack(): void {
    this.#state = 'begun';
    this.destroyIfUnneeded();
  }

  /** Another attempt at this step that needs no undo beside this one's. Two values need one each, but for a key. */
  #sameEffect(): LoggedStep | undefined {
    const position = this.#undo?.position;
    if (!position || !(position.wasKeyRead || this.hasUndoPartial)) return undefined;
    const other = this.#log.byPosition.get(position.id);
    if (!other || other === this || other.#state === 'retired') return undefined;
    return position.wasKeyRead || other.#state === 'partial' || this.#state === 'partial' ? other : undefined;
  }

  #abandon(run: CommandRun, result: unknown): void {
    this.#lateRun = undefined;
    const position = this.#undo?.position;
    const later = position?.wasKeyRead ? this.#log.byPosition.get(position.id) : undefined;
    const isSameEffect = later && later !== this && later.#state !== 'partial';
    if (typeof this.#command.undo === 'function' && !isSameEffect)
      run.report(new AbandonedStepError(this.name, result));
  }
}

const RANKS = { retired: 0, begun: 0, partial: 1, late: 2, done: 3 };
