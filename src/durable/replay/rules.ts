// What a durable workflow may be made of.
import { nameOf, type Class } from '../../injector/index.js';
import { toPlan } from '../../macros/index.js';
import { shapeOf, type CommandRun, type Plan } from '../../run/index.js';

export const MAX_STEPS = 100_000;

/** Checks every step that can be seen without running the workflow. */
export function checkWorkflow(name: string, command: unknown): void {
  const plans = [toPlan(command, 'durable()')];
  const seen = new Set<Class>();
  for (const plan of plans) {
    const error = brokenRule(name, plan);
    if (error) throw error;
    if (!seen.has(plan.command)) for (const step of shapeOf(plan.command)?.steps ?? []) plans.push(step);
    seen.add(plan.command);
  }
}

export function brokenRule(workflow: string, { command, operators }: Plan): TypeError | undefined {
  const name = nameOf(command);
  const kind = shapeOf(command)?.kind;
  const broken = (rule: string) => new TypeError(`In the workflow '${workflow}', ${name} ${rule}`);
  if (kind === undefined) {
    const hasLabel =
      Object.hasOwn(command, 'label') && typeof (command as { label?: unknown }).label === 'string';
    if (hasLabel) return undefined;
    return broken(
      `needs a label of its own, since a minifier may rename it. Call labelAll({ ${command.name} }).`,
    );
  }
  if (kind === 'undoable') return broken('is undoable, but the history is not stored. Use transaction().');
  if (kind === 'durable')
    return broken('is another workflow, which it could not undo. Have a step call DurableRuns.start().');
  if (operators.length > 0)
    return broken('is a macro with operators, which a replay could not repeat. Put them on its commands.');
  return undefined;
}

export function assertOutsideTransaction(name: string, run: CommandRun): void {
  if (!run.inherited.log) return;
  throw new TypeError(
    `The workflow '${name}' cannot be a step of a transaction, which could not undo it. Have a step call DurableRuns.start(), or make the whole of it durable.`,
  );
}
