import { assertCount } from '../commands/index.js';
import { describe, misuse, nameOf, type Class } from '../injector/index.js';
import { PlanBuilder, planOf, type PayloadOf, type Plan, type ResultOf } from '../run/index.js';
import { awaitCompleteCallback } from './classes/complete-callbacks.js';
import type { Sound, Step } from './step-types.js';

// Not exported, so that users' declarations spell it out: they could not import it.
type StepOf<C> = Step<PayloadOf<C>, ResultOf<C>, { command: C; skipped: never; inner: undefined }>;

/** What is behind the `SubCommandMapping` type. */
export class StepBuilder extends PlanBuilder {
  withHook(...hooks: unknown[]): this {
    return this.withHooks(...hooks);
  }

  withPayloads(...values: unknown[]): this {
    for (const value of values) {
      if (value !== null && value !== undefined) continue;
      throw new TypeError(
        `withPayloads() cannot take ${describe(value)}, which has no class to be injected by.`,
      );
    }
    return this.change({ payloads: [...this.plan.payloads, ...values] });
  }
}

/** What is behind the `Step` type. Each method gives a new one. */
class CopyingStepBuilder extends StepBuilder {
  withInput(input: (payload: unknown) => unknown): this {
    if (typeof input !== 'function') throw misuse('withInput()', 'a function', input);
    const inner = this.plan.input;
    return this.change({ input: inner ? (payload) => inner(input(payload)) : input });
  }

  withBackpressure(values: number): this {
    assertCount(values, 1, 'The argument of withBackpressure()');
    return this.change({ backpressure: values });
  }

  protected override change(changes: Partial<Plan>): this {
    return new CopyingStepBuilder({ ...this.plan, ...changes }) as this; // It has no subclass.
  }
}

/**
 * Gives one step of a macro its own guards, hooks, operators or input.
 *
 * @example
 * sequence(Save, step(Notify).withGuards(IsOnline).withOperators(retry(2)));
 */
export function step<C extends Class>(command: C & Sound<C>): StepOf<C> {
  return new CopyingStepBuilder(stepPlanOf(command, 'step()')) as unknown as StepOf<C>; // Only the types differ.
}

/** The plan of a command class or a step, for a pipeline. */
export function toStagePlan(step: unknown, caller: string): Plan {
  return step instanceof CopyingStepBuilder ? step.plan : stepPlanOf(step, caller);
}

function stepPlanOf(command: unknown, caller: string): Plan {
  return { ...planOf(command, caller), awaitCallback: awaitCompleteCallback };
}

/** The same for any other macro, where backpressure would silently do nothing. */
export function toPlan(step: unknown, caller: string): Plan {
  const plan = toStagePlan(step, caller);
  if (plan.backpressure === undefined) return plan;
  throw new TypeError(
    `${caller} got ${nameOf(plan.command)} with withBackpressure(), which is for a step of pipeline().`,
  );
}

export function toPlans(steps: readonly unknown[], kind: string, read = toPlan): Plan[] {
  return steps.map((each, index) => read(each, `Step ${index + 1} of ${kind}()`));
}
