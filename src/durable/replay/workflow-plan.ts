import { macroClass, toPlan } from '../../macros/index.js';
import { planOf, type CommandRun, type Plan } from '../../run/index.js';
import { Transaction } from '../../undo/index.js';
import type { Codec } from '../codec/codec.js';

/** The transaction of a whole durable run. */
class WorkflowTransaction extends Transaction {
  // The worker decides when it stops, and another can finish a rollback.
  protected override readonly isAwaitedByContext = false;
  readonly #codec: Codec;

  constructor(run: CommandRun, codec: Codec) {
    super(run);
    this.#codec = codec;
  }

  /** A result that cannot be stored fails the run while it can still roll back. */
  protected override closesOnCommit(values: readonly unknown[]): boolean {
    for (const value of values) this.#codec.encode(value, 'result');
    return true;
  }
}

// Making a class for each run would cost more than running it.
const plans = new WeakMap<Codec, Map<unknown, Map<string, Plan>>>();

/** The command at the root of a durable run. It has the workflow's name. */
export function workflowPlan(name: string, command: unknown, codec: Codec): Plan {
  const byCommand = plans.get(codec) ?? new Map<unknown, Map<string, Plan>>();
  const byName = byCommand.get(command) ?? new Map<string, Plan>();
  const plan = byName.get(name) ?? newPlan(name, toPlan(command, 'durable()'), codec);
  plans.set(codec, byCommand.set(command, byName.set(name, plan)));
  return plan;
}

function newPlan(name: string, inner: Plan, codec: Codec): Plan {
  const type = macroClass({ kind: 'transaction', steps: [inner] }, (_, run) =>
    new WorkflowTransaction(run, codec).perform(inner),
  );
  return planOf(Object.assign(type, { label: name }), 'durable()');
}
