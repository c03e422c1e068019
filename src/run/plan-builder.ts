import { misuse } from '../injector/index.js';
import { toGuards, toHooks } from './guards.js';
import type { Operator, Plan } from './plan.js';

/** The methods through which a mapping or a step says how to run its command. Their types are declared apart. */
export abstract class PlanBuilder {
  constructor(public plan: Plan) {}

  withGuards(...guards: readonly unknown[]): this {
    return this.change({ guards: [...this.plan.guards, ...toGuards(guards)] });
  }

  withHooks(...hooks: readonly unknown[]): this {
    return this.change({ hooks: [...this.plan.hooks, ...toHooks(hooks)] });
  }

  withOperators(...operators: readonly unknown[]): this {
    for (const operator of operators) {
      if (typeof operator !== 'function') throw misuse('withOperators()', 'RxJS operators', operator);
    }
    return this.change({ operators: [...this.plan.operators, ...(operators as Operator[])] });
  }

  withExecuteMethod(method: unknown): this {
    if (typeof method !== 'string' && typeof method !== 'symbol')
      throw misuse('withExecuteMethod()', 'the name of a method', method);
    return this.change({ method });
  }

  /** In place, unless a subclass makes a copy. */
  protected change(changes: Partial<Plan>): this {
    this.plan = { ...this.plan, ...changes };
    return this;
  }
}
