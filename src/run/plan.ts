import type { OperatorFunction } from 'rxjs';
import { assertBuildable, type Class, type Injector, type Recipe } from '../injector/index.js';
import type { CommandRun } from './command-run.js';
import type { Callable } from './guards.js';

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
  /** How many values a pipeline may pull it ahead of its later stages. */
  readonly backpressure: number | undefined;
  /** Waits for a command, its `this`, that tells of its end through `registerCompleteCallback`. */
  readonly awaitCallback: ((execute: () => unknown, run: CommandRun) => unknown) | undefined;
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
    backpressure: undefined,
    awaitCallback: undefined,
    recipe: undefined,
  };
}

/** The static key under which a macro class shows its steps to `verify` and to the wiring graph. */
export const SHAPE = Symbol('macro shape');

export interface Shape {
  /** The combinator, such as `'sequence'`. */
  readonly kind: string;
  /** `undefined` while they are unknown: before `lazy` has loaded, and for a macro with `prepare()`. */
  readonly steps: readonly Plan[] | undefined;
  /** It may go on after a step has failed, as a function can. */
  readonly mayRecover?: boolean;
  /** Throws if a run of it would fail here, for a reason that `verify` cannot see in its steps. */
  verify?(injector: Injector): void;
}

export function shapeOf(command: Class): Shape | undefined {
  return (command as { [SHAPE]?: Shape })[SHAPE];
}
