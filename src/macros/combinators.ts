import { from, map, mergeMap, of, type Observable } from 'rxjs';
import { assertCount } from '../commands/index.js';
import { SAME_PAYLOAD, wrap, type Plan } from '../run/index.js';
import { describe, misuse, nameOf } from '../injector/index.js';
import { flatten, pipeFlat, within, type Indexed } from '../operators/index.js';
import { macroClass, onlyStep } from './macro-class.js';
import { Stages } from './stages.js';
import type {
  AllSound,
  Chained,
  First,
  Gives,
  Last,
  Macro,
  Runnable,
  Slot,
  Slots,
  TakenByAll,
  Takes,
  Sound,
} from './step-types.js';
import { toPlan, toPlans, toStagePlan } from './step.js';
import { Steps } from './steps.js';

/**
 * Runs steps one after another, like `concatMap`. Each gets the macro's payload, and the result is a
 * tuple of their last values. The first failure stops it.
 *
 * @example
 * commands.map(Start).toCommand(sequence(LoadSettings, LoadUser, ShowHome));
 */
export function sequence<S extends readonly Runnable[]>(
  ...steps: AllSound<S>
): Macro<TakenByAll<S>, Slots<S>> {
  return tuple('sequence', toPlans(steps, 'sequence'), 1);
}

/**
 * Runs steps at once, like `merge`. Each gets the macro's payload, and the result is a tuple of their
 * last values in step order. The first failure cancels the rest.
 */
export function parallel<S extends readonly Runnable[]>(
  ...steps: AllSound<S>
): Macro<TakenByAll<S>, Slots<S>> {
  return tuple('parallel', toPlans(steps, 'parallel'), Infinity);
}

function tuple<P, R>(kind: string, plans: Plan[], limit: number): Macro<P, R> {
  return macroClass({ kind, steps: plans }, (_, run) => {
    const steps = new Steps(run, plans.length);
    return from(plans).pipe(
      flatten((plan, index) => steps.run(plan, index, SAME_PAYLOAD), limit),
      steps.lastValues(),
    );
  });
}

/**
 * Gives each step the values of the step before, like chained `concatMap`, and emits those of the last.
 *
 * @example
 * pipeline(ReserveStock, ChargeCard, IssueReceipt);
 */
export function pipeline<S extends readonly Runnable[]>(
  ...steps: Chained<S>
): Macro<Takes<First<S>>, Gives<Last<S>>> {
  const plans = toPlans(steps, 'pipeline', toStagePlan);
  return macroClass({ kind: 'pipeline', steps: plans }, (payload, run) => {
    const stages = new Stages(run, plans);
    const start: Observable<Indexed<unknown>> = of({
      value: plans.length > 0 ? SAME_PAYLOAD : payload,
      index: 0,
    });
    return pipeFlat(
      start,
      plans.map((plan, index) => stages.stage(plan, index)),
    ).pipe(map(({ value }) => value));
  });
}

/**
 * Runs a step for each item of an array payload, like `mergeMap`, with at most `limit` at once.
 * The result is an array in item order.
 *
 * @example
 * forEach(Upload, { limit: 4 });
 */
export function forEach<S extends Runnable>(
  step: S & Sound<S>,
  { limit = Infinity }: { limit?: number } = {},
): Macro<readonly Takes<S>[], Slot<S>[]> {
  const plan = toPlan(step, 'forEach()');
  assertCount(limit, 1, 'The limit of forEach()');
  return macroClass({ kind: 'forEach', steps: [plan] }, (payload, run) => {
    if (!Array.isArray(payload)) {
      throw new TypeError(
        `forEach(${nameOf(plan.command)}) needs an array as its payload, but got ${describe(payload)}.`,
      );
    }
    const steps = new Steps(run, payload.length);
    // A copy, since a step may change the array.
    return from([...(payload as unknown[])]).pipe(
      flatten((item, index) => steps.run(plan, index, item), limit),
      steps.lastValues(),
    );
  });
}

/**
 * Loads a command on first use, like `defer`. A load that fails is tried again by the next run.
 *
 * @example
 * lazy(() => import('./export-pdf.js').then((m) => m.ExportPdf));
 */
export function lazy<S extends Runnable>(load: () => PromiseLike<S & Sound<S>>): Macro<Takes<S>, Gives<S>> {
  if (typeof load !== 'function') throw misuse('lazy()', 'a function that loads a command', load);
  const shape: { kind: string; steps: [Plan] | undefined } = { kind: 'lazy', steps: undefined };
  let loading: Promise<Plan> | undefined;
  const loadPlan = async () => (shape.steps = [toPlan(await load(), 'The promise of lazy()')])[0];

  const loaded = () =>
    shape.steps ? of(shape.steps[0]) : from((loading ??= loadPlan().finally(() => (loading = undefined))));

  return macroClass(shape, (_, run) =>
    wrap(run.inherited.wrappers, 'load', run, loaded).pipe(
      within((work) => run.inherited.enter(work)),
      mergeMap(() => onlyStep(run, shape.steps?.[0] as Plan)),
    ),
  );
}
