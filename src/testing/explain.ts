// Puts a finding into words.
import { isCancellation } from '../signals/index.js';
import { messageOf } from '../text/index.js';
import type { Execution } from './execution.js';
import type { Finding } from './exploration-error.js';
import { InjectedFault } from './faults.js';
import type { Strike } from './strikes.js';
import type { TrialResult } from './trial.js';

const WHAT_HAPPENED: Record<Strike['kind'], (step: string) => string> = {
  fail: (step) => `${step} failed`,
  lose: (step) => `${step} acted but its answer was lost`,
  cancel: (step) => `the run was cancelled just after ${step} started`,
  crash: (step) => `the process crashed just after ${step} acted`,
  'crash and cancel': (step) =>
    `the process crashed just after ${step} acted, and the run was then cancelled`,
  'crash in undo': (step) => `the process crashed just after the undo of ${step} acted`,
  'crash in undoPartial': (step) => `the process crashed just after the undoPartial of ${step} acted`,
};

const START_ALIKE =
  "Make all of the scenario's state inside it, a durable engine too, so that every trial starts alike.";

/** A sentence, the trace, what is likely to mend it, and how to run it alone. */
export function explain(
  { fault, step, error, trace }: Finding,
  { struck, failure, executions }: TrialResult,
): string {
  const said = messageOf(error).trimEnd();
  const stop = /\n|[.!?]$/.test(said) ? '' : '.';
  const when = struck ? `When ${WHAT_HAPPENED[struck.kind](step)}` : `Before the fault could strike ${step}`;
  const advice = struck ? !failure?.isTimeout && adviceOn(struck, error, executions.all) : START_ALIKE;
  const repeat = `To repeat it: { faults: ['${fault}'], steps: ['${step.replace(/['\\]/g, '\\$&')}'] }`;
  return [`${when}: ${said}${stop}`, trace, advice ? `${advice} ${repeat}` : repeat]
    .filter(Boolean)
    .join('\n');
}

function adviceOn({ kind, target }: Strike, error: unknown, all: readonly Execution[]): string | undefined {
  const { name } = target;
  if (error instanceof InjectedFault || isCancellation(error))
    return 'The scenario must catch the failure of its call, and then check what is left.';
  if (kind === 'crash in undo') return `Make the undo of ${name} safe to repeat.`;
  if (kind === 'crash in undoPartial') return `Make the undoPartial of ${name} safe to repeat.`;

  const struck = all.find(({ id }) => id === target.id);
  if (!struck) return undefined;
  const wasRetried = all
    .slice(all.indexOf(struck))
    .some((each) => each !== struck && each.isSameStepAs(struck));
  const ranTwice =
    kind === 'crash' || (kind === 'crash and cancel' && struck.has('undo') && !struck.has('undoPartial'));
  if (ranTwice || (kind === 'lose' && wasRetried))
    return struck.run.position.wasKeyRead ? undefined : `${name} ran twice. Have it send run.idempotencyKey.`;
  if (!struck.step.inherited.log) return 'Nothing is undone outside a transaction().';

  const done = all.filter(
    (each) =>
      each.root === struck.root && (each === struck ? kind === 'cancel' : each.outcome === 'succeeded'),
  );
  const lacking = [...new Set(done.filter((each) => !each.has('undo')).map((each) => each.name))];
  // A rollback waits for a cancelled promise, and in a durable run for any step that has an undo.
  const isAwaited = !target.isAsync || target.isPromise || (struck.durable && struck.has('undo'));
  const gaveNoValue = kind !== 'fail' && !(kind === 'cancel' && isAwaited);
  if (gaveNoValue && !struck.has('undoPartial')) return `Give ${name} an undoPartial method.`;
  if (lacking.length > 0) return `Check whether ${lacking.join(' or ')} needs an undo method.`;
  return 'Check that each undo takes back what its own step did.';
}
