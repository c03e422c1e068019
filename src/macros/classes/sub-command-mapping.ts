import type { OperatorFunction } from 'rxjs';
import type { AsyncGuard, Hook, OneOrMany } from '../../run/index.js';

/** A step that a class macro has added. Each method changes it in place. */
export interface SubCommandMapping<P = unknown> {
  /** The step is skipped unless every guard approves. */
  withGuards(...guards: OneOrMany<AsyncGuard<P>>): this;
  /** Hooks run after the command is built and before it executes. */
  withHooks(...hooks: OneOrMany<Hook<P>>): this;
  /** The same as {@link withHooks}. */
  withHook(...hooks: OneOrMany<Hook<P>>): this;
  /** Makes values injectable by their class, for this step, its guards, its hooks and its own steps. */
  withPayloads(...values: unknown[]): this;
  /** Pipes the step through RxJS operators. A retry gets a new command. */
  withOperators(...operators: OperatorFunction<unknown, unknown>[]): this;
  /** Calls this method in place of `execute`, with the payload or its tagged values. */
  withExecuteMethod(method: string | symbol): this;
}
