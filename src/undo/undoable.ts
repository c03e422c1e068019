import type { Observable } from 'rxjs';
import { executeAlone } from '../commands/index.js';
import { nameOf, type Class } from '../injector/index.js';
import { macroClass, toPlan } from '../macros/index.js';
import type { Gives, Macro, Runnable, Sound, Takes } from '../macros/index.js';
import { within } from '../operators/index.js';
import { hasMethod, planOf, shapeOf, withPayloads, type CommandRun, type Plan } from '../run/index.js';
import { NoResultError } from '../signals/index.js';
import { CommandHistory, Recording } from './command-history.js';
import { Transaction } from './transaction.js';

/**
 * A transaction that is recorded in the `CommandHistory` when it succeeds or, inside another transaction,
 * when the outermost one commits. A macro is one entry.
 *
 * @example
 * commands.map(Rename).toCommand(undoable(RenameCard));
 */
export function undoable<S extends Runnable>(command: S & Sound<S>): Macro<Takes<S>, Gives<S>> {
  const plan = toPlan(command, 'undoable()');
  const known = canUndo(plan.command);
  if (known === false) throw nothingToUndo(plan);
  return macroClass({ kind: 'undoable', steps: [plan] }, (_, run): Observable<unknown> =>
    // The history has changed the run's context, to tell when it is called from there.
    new HistoryTransaction(run, plan, known).perform(plan).pipe(within((work) => run.inherited.enter(work))),
  );
}

class HistoryTransaction extends Transaction {
  readonly #plan: Plan;
  readonly #recording: Recording;
  readonly #history: CommandHistory;
  /** Whether any step has an `undo`, even one that a guard skipped. */
  #canUndo: boolean | undefined;

  constructor(run: CommandRun, plan: Plan, known: boolean | undefined) {
    const history = run.inherited.runtime.injector.get(CommandHistory);
    super(run);
    this.#plan = plan;
    this.#history = history;
    this.#canUndo = known;
    const redone = run.locals.find(Recording, undefined);
    this.#recording = redone instanceof Recording ? redone : record(run, plan);
    history.started(this.#recording, run);
  }

  override expect(plan: Plan): void {
    super.expect(plan);
    this.#canUndo ||= canUndo(plan.command);
  }

  protected override closesOnCommit(): boolean {
    if (this.isEmpty && !this.#canUndo) throw nothingToUndo(this.#plan);
    const [, ...enclosing] = this.chain;
    if (enclosing.some((outer) => outer instanceof HistoryTransaction)) return true;
    if (this.isEmpty && this.#recording.isUndone) throw new NoResultError(this.#recording.name, 'denied');
    this.afterOutermostCommit(() => {
      const isLost = enclosing.some((outer) => outer.isRolledBack);
      if (isLost || this.isEmpty) this.close();
      else this.#history.record(this.#recording, this);
    });
    return false;
  }
}

function record(
  { inherited: { runtime }, payload, locals, plan: { command } }: CommandRun,
  inner: Plan,
): Recording {
  const recording: Recording = new Recording(nameFor(command, inner), payload, runtime, () =>
    executeAlone({
      runtime,
      plan: planOf(command, 'redo()'),
      payload,
      locals: withPayloads([recording], locals),
    }),
  );
  return recording;
}

/** The first name that the user chose, from the outside in. */
function nameFor(command: Class, inner: Plan | undefined): string {
  const name = nameOf(command);
  if (name !== shapeOf(command)?.kind || !inner) return name;
  const steps = shapeOf(inner.command)?.steps;
  return nameFor(inner.command, steps?.length === 1 ? steps[0] : undefined);
}

/** `undefined` if that depends on steps that `prepare` adds or that `lazy` has not loaded. */
function canUndo(command: Class, enclosing: readonly Class[] = []): boolean | undefined {
  if (hasMethod(command, 'undo') || hasMethod(command, 'undoPartial')) return true;
  const shape = shapeOf(command);
  if (!shape || enclosing.includes(command)) return false;
  const answers = shape.steps?.map((step) => canUndo(step.command, [...enclosing, command])) ?? [undefined];
  return answers.includes(true) || (answers.includes(undefined) ? undefined : false);
}

function nothingToUndo({ command }: Plan): TypeError {
  const which = shapeOf(command) ? 'one of its steps' : 'it';
  return new TypeError(`undoable(${nameOf(command)}) has nothing to undo. Give ${which} an undo() method.`);
}
