import { durableRunOf, type DurableRunControl } from '../durable/replay/durable-run-of.js';
import { nameOf, type Class } from '../injector/index.js';
import { isThenable } from '../operators/index.js';
import { hasMethod, pathOf, rootOf, shapeOf, type CommandRun } from '../run/index.js';
import { whenStarted } from './answers.js';
import { commandTypeOf } from './command-type.js';

/** One call of a command's `execute`, in one trial. */
export class Execution {
  readonly name: string;
  /** Its place among the macros. That is its own run, but in a durable run. */
  readonly step: CommandRun;
  readonly root: CommandRun;
  readonly durable: DurableRunControl | undefined;
  readonly #type: Class;
  /** It did not answer synchronously. */
  isAsync = false;
  /** It returned a promise, which a cancellation does not cut short. */
  isPromise = false;
  /** Why its run had stopped when the scenario ended, before the trial's own clean-up could cancel it. */
  outcome: CommandRun['stopReason'];

  constructor(
    readonly run: CommandRun,
    /** The same in each trial, up to the fault. */
    readonly id: string,
  ) {
    const place = durableRunOf(run);
    this.step = place?.step ?? run;
    this.root = rootOf(this.step);
    this.durable = place?.control;
    this.name = nameOf(run.plan.command);
    this.#type = commandTypeOf(run);
  }

  /** Whether an operator or a function stands between its failure and the end of the whole run. */
  get mayRecover(): boolean {
    for (let at: CommandRun | undefined = this.step; at; at = at.parent)
      if (at.plan.operators.length > 0 || shapeOf(at.plan.command)?.mayRecover) return true;
    return false;
  }

  /** Passes on what its command returned, and learns what kind of answer that is. */
  watch(answer: unknown): unknown {
    this.isPromise = isThenable(answer);
    return whenStarted(answer, (isPending) => (this.isAsync = isPending));
  }

  has(method: 'undo' | 'undoPartial'): boolean {
    return hasMethod(this.#type, method);
  }

  isSameStepAs({ root, run, name }: Execution): boolean {
    return root === this.root && run.position.path === this.run.position.path && name === this.name;
  }
}

/** The executions of one trial. */
export class Executions {
  /** In the order in which they began. */
  readonly all: Execution[] = [];
  readonly #counts = new Map<string, number>();

  /** A macro has none of its own, unless a stub answers for it. */
  add(run: CommandRun): Execution | undefined {
    const isStubbed = run.inherited.wrappers?.some((wrapper) => wrapper.replaces?.(run.plan.command));
    if (!isStubbed && shapeOf(commandTypeOf(run))) return undefined;
    // By position, since parallel branches that wait for a real server begin their steps in any order.
    const place = JSON.stringify([run.position.path, ...pathOf(run)]);
    const count = (this.#counts.get(place) ?? 0) + 1;
    this.#counts.set(place, count);
    const execution = new Execution(run, `${place}${count}`);
    this.all.push(execution);
    return execution;
  }

  noteOutcomes(): void {
    for (const execution of this.all) execution.outcome = execution.run.stopReason;
  }

  byRun(): Execution[][] {
    const runs = new Map<CommandRun, Execution[]>();
    for (const execution of this.all) {
      const { root } = execution;
      if (!runs.get(root)?.push(execution)) runs.set(root, [execution]);
    }
    return [...runs.values()];
  }
}
