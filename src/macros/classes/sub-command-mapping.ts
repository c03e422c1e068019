import {
  withGuards,
  withHooks,
  withMethod,
  withOperators,
  type Guard,
  type Hook,
  type OneOrMany,
  type Plan,
} from '../../run/index.js';
import type { OperatorFunction } from 'rxjs';
import { withValues } from '../step.js';

/** A step that a class macro has added. Each method changes it in place. */
export class SubCommandMapping<P = unknown> {
  /** @internal */
  plan: Plan;

  /** @internal */
  constructor(plan: Plan) {
    this.plan = plan;
  }

  /** The step is skipped unless every guard approves. */
  withGuards(...guards: OneOrMany<Guard<P>>): this {
    this.plan = withGuards(this.plan, guards);
    return this;
  }

  /** Hooks run after the command is built and before it executes. */
  withHooks(...hooks: OneOrMany<Hook<P>>): this {
    this.plan = withHooks(this.plan, hooks);
    return this;
  }

  /** The same as {@link withHooks}. */
  withHook(...hooks: OneOrMany<Hook<P>>): this {
    return this.withHooks(...hooks);
  }

  /** Makes values injectable by their class, for this step, its guards, its hooks and its own steps. */
  withPayloads(...values: unknown[]): this {
    this.plan = withValues(this.plan, values);
    return this;
  }

  /** Pipes the step through RxJS operators. A retry gets a new command. */
  withOperators(...operators: OperatorFunction<unknown, unknown>[]): this {
    this.plan = withOperators(this.plan, operators);
    return this;
  }

  /** Calls this method in place of `execute`, with the payload or its tagged values. */
  withExecuteMethod(method: string | symbol): this {
    this.plan = withMethod(this.plan, method);
    return this;
  }
}
