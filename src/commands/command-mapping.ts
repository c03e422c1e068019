import type { Observable, OperatorFunction } from 'rxjs';
import type { Buildable, Class } from '../injector/index.js';
import type { SignalClass } from '../signals/index.js';
import type { AnyResultFits, Fits, MethodOf, ResultOf } from '../run/index.js';
import type { ConcurrencyOptions, Strategy } from './concurrency.js';
import type { AsyncGuard, Hook, OneOrMany } from '../run/index.js';

/** What a command can be mapped to: a `Signal` class or instance, or any Observable. */
export type Trigger = SignalClass | Observable<unknown>;

type Instance<T> = T extends Class<infer I> ? I : T;

export type TriggerPayload<T> = Instance<T> extends Observable<infer P> ? P : never;

export type TriggerResult<T> =
  Instance<T> extends { request(...args: never[]): Observable<infer R> } ? R : unknown;

/** What `commands.map` returns. */
export interface CommandMapper<P, R> {
  /** Runs this command for each dispatch. Mapping the same pair again replaces the mapping in place. */
  toCommand<C extends Class>(command: C & Fits<C, P, R> & Buildable<C>): CommandMapping<P, R, C>;
}

/** What `commands.unmap` returns. Runs that were accepted go on to their end. */
export interface CommandUnmapper {
  /** Removes the mapping of this command, if there is one. */
  fromCommand(command: Class): void;
  /** Removes every mapping that this context has for the trigger. */
  fromAll(): void;
}

type ResultOperator<R, C> =
  AnyResultFits<R> extends true ? OperatorFunction<ResultOf<C>, unknown> : OperatorFunction<R, R>;

/** A command mapped to a trigger with payload `P` and result `R`. Each method changes it in place. */
export interface CommandMapping<P = unknown, R = unknown, C = Class> {
  /** A run starts only if every guard approves. They are asked when its turn comes. */
  withGuards(...guards: OneOrMany<AsyncGuard<P>>): this;
  /** Hooks run after the command is built and before it executes. */
  withHooks(...hooks: OneOrMany<Hook<P>>): this;
  /** Pipes each run through RxJS operators, such as `timeout` and `retry`. A retry gets a new command. */
  withOperators(...operators: ResultOperator<R, C>[]): this;
  /** A new run shares this mapping's active run with the same key, and starts no command. */
  withConcurrency(strategy: 'join', options: ConcurrencyOptions<P> & { key: (payload: P) => unknown }): this;
  /** Says what a new run does while another is active. */
  withConcurrency(strategy: Strategy, options?: ConcurrencyOptions<P>): this;
  /** Calls this method in place of `execute`, with the payload or its tagged values. */
  withExecuteMethod(method: MethodOf<C>): this;
  /** Cancels the active and waiting runs whenever one of these fires. The mapping stays. */
  cancelOn(...triggers: Trigger[]): this;
  /** For endless runs: `idle()` does not wait for them. */
  inBackground(): this;
  /** `destroy()` ends the debounce of its accepted runs and waits for them, instead of cancelling them. */
  finishOnDestroy(): this;
  /** Removes the mapping when its first run starts. With `false` it is an ordinary mapping. */
  once(isOnce?: boolean): this;
}
