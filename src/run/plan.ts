import type { OperatorFunction } from 'rxjs';
import { assertBuildable, misuse, type Class, type Recipe } from '../injector/index.js';
import { toGuards, toHooks, type Callable } from './guards.js';

export type Operator = OperatorFunction<unknown, unknown>;

/** A command with everything that was said about how to run it, by a mapping or a step. */
export interface Plan {
  readonly command: Class;
  readonly guards: readonly Callable[];
  readonly hooks: readonly Callable[];
  readonly operators: readonly Operator[];
  readonly method: PropertyKey | undefined;
  readonly payloads: readonly unknown[];
  readonly input: ((payload: unknown) => unknown) | undefined;
  /** Kept from the first run, to spare the others a look-up. */
  recipe: Recipe | undefined;
}

const NONE = Object.freeze([]);

export function planOf(command: unknown, caller: string): Plan {
  assertBuildable(command, caller, 'a command class');
  return {
    command,
    guards: NONE,
    hooks: NONE,
    operators: NONE,
    method: undefined,
    payloads: NONE,
    input: undefined,
    recipe: undefined,
  };
}

export function withGuards(plan: Plan, guards: readonly unknown[]): Plan {
  return { ...plan, guards: [...plan.guards, ...toGuards(guards)] };
}

export function withHooks(plan: Plan, hooks: readonly unknown[]): Plan {
  return { ...plan, hooks: [...plan.hooks, ...toHooks(hooks)] };
}

export function withOperators(plan: Plan, operators: readonly unknown[]): Plan {
  for (const operator of operators) {
    if (typeof operator !== 'function') throw misuse('withOperators()', 'RxJS operators', operator);
  }
  return { ...plan, operators: [...plan.operators, ...(operators as Operator[])] };
}

export function withMethod(plan: Plan, method: unknown): Plan {
  if (typeof method !== 'string' && typeof method !== 'symbol') {
    throw misuse('withExecuteMethod()', 'the name of a method', method);
  }
  return { ...plan, method };
}

/** The static key under which a macro class shows its steps to `verify` and to the wiring graph. */
export const SHAPE = Symbol('macro shape');

export interface Shape {
  /** The combinator, such as `'sequence'`. */
  readonly kind: string;
  /** `undefined` while they are unknown: before `lazy` has loaded, and for a macro with `prepare()`. */
  readonly steps: readonly Plan[] | undefined;
}

export function shapeOf(command: Class): Shape | undefined {
  return (command as { [SHAPE]?: Shape })[SHAPE];
}
