import {
  planOf,
  withGuards,
  withHooks,
  withMethod,
  withOperators,
  type PayloadOf,
  type Plan,
  type ResultOf,
} from '../run/index.js';
import { describe, misuse, type Class } from '../injector/index.js';
import type { Step, Sound } from './step-types.js';

// Not exported, so that users' declarations spell it out: they could not import it.
type StepOf<C> = Step<PayloadOf<C>, ResultOf<C>, { command: C; skipped: never; inner: undefined }>;

/** What is behind the `Step` type. */
export class PlannedStep {
  constructor(readonly plan: Plan) {}

  withGuards(...guards: unknown[]): PlannedStep {
    return new PlannedStep(withGuards(this.plan, guards));
  }

  withHooks(...hooks: unknown[]): PlannedStep {
    return new PlannedStep(withHooks(this.plan, hooks));
  }

  withOperators(...operators: unknown[]): PlannedStep {
    return new PlannedStep(withOperators(this.plan, operators));
  }

  withExecuteMethod(method: unknown): PlannedStep {
    return new PlannedStep(withMethod(this.plan, method));
  }

  withPayloads(...values: unknown[]): PlannedStep {
    return new PlannedStep(withValues(this.plan, values));
  }

  withInput(input: (payload: unknown) => unknown): PlannedStep {
    if (typeof input !== 'function') throw misuse('withInput()', 'a function', input);
    const inner = this.plan.input;
    return new PlannedStep({ ...this.plan, input: inner ? (payload) => inner(input(payload)) : input });
  }
}

/**
 * Gives one step of a macro its own guards, hooks, operators or input.
 *
 * @example
 * sequence(Save, step(Notify).withGuards(IsOnline).withOperators(retry(2)));
 */
export function step<C extends Class>(command: C & Sound<C>): StepOf<C> {
  return new PlannedStep(planOf(command, 'step()')) as unknown as StepOf<C>; // Only the types differ.
}

export function toPlan(step: unknown, caller: string): Plan {
  return step instanceof PlannedStep ? step.plan : planOf(step, caller);
}

export function toPlans(steps: readonly unknown[], kind: string): Plan[] {
  return steps.map((each, index) => toPlan(each, `Step ${index + 1} of ${kind}()`));
}

export function withValues(plan: Plan, values: readonly unknown[]): Plan {
  for (const value of values) {
    if (value === null || value === undefined) {
      throw new TypeError(
        `withPayloads() cannot take ${describe(value)}, which has no class to be injected by.`,
      );
    }
  }
  return { ...plan, payloads: [...plan.payloads, ...values] };
}
