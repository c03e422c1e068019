import type { Observable } from 'rxjs';
import type { Class, Mistake } from '../injector/index.js';
import type { Progress, Ready } from '../task/index.js';

/** One unit of work, built anew for each run. A class need not declare that it implements this. */
export interface Command<P = void, R = unknown> {
  /** Does the work. A promise of an Observable is subscribed to. */
  execute(payload: P, run: Run): R | Observable<R> | PromiseLike<R | Observable<R>> | AsyncIterable<R>;
  /** Takes the work back, in a `transaction` or an `undoable`. It may return a promise or an Observable. */
  undo?(payload: P, result: R): unknown;
  /** Takes back what it may have done, if it began and gave no value: it failed, was cancelled or lost its answer. */
  undoPartial?(payload: P, run: RunScope): unknown;
}

/** What a command knows of its run. */
export interface Run {
  /** Fires when the run is cancelled. */
  readonly abortSignal: AbortSignal;
  /** Tells the caller how far the work has come. */
  readonly progress: (progress: Progress) => void;
}

/** All that a command can know of its run. The second parameter of `execute` may be declared as this. */
export interface RunScope extends Run {
  /** ASCII letters, digits and dashes. It differs for every step and run, and a retry keeps it. */
  readonly idempotencyKey: string;
  /** Says when the caller can take more. A command that returns a stream passes it on. */
  readonly ready: Ready;
}

/** The values that a method's return value stands for. */
export type Emitted<T> =
  T extends Observable<infer R>
    ? R
    : T extends PromiseLike<infer Later>
      ? Emitted<Later>
      : T extends AsyncIterable<infer R>
        ? R
        : T;

// `execute` is read as a function-typed property, since methods are bivariant.
/** What a command class takes. No parameter, or a `void` one, takes anything. */
export type PayloadOf<C> =
  C extends Class<{ execute: (payload: infer P, ...rest: never[]) => unknown }>
    ? [P] extends [void]
      ? unknown
      : P
    : unknown;

/** What a command class gives. */
export type ResultOf<C> = C extends Class<{ execute: (...args: never[]) => infer T }> ? Emitted<T> : unknown;

/** Whether something that takes `Takes` can be given a `P`. */
export type Accepts<Takes, P> = [P extends void ? undefined : P] extends [Takes] ? true : false;

/** Whether a signal with this result type leaves it open. */
export type AnyResultFits<R> = [R] extends [void] ? true : unknown extends R ? true : false;

/** `unknown` if the command fits a signal with payload `P` and result `R`, and a `Mistake` if not. */
export type Fits<C, P, R> =
  C extends Class<{ execute: unknown }>
    ? Accepts<PayloadOf<C>, P> extends false
      ? Mistake<
          "The command's execute does not accept the signal's payload",
          { takes: PayloadOf<C>; payload: P }
        >
      : AnyResultFits<R> extends true
        ? unknown
        : [ResultOf<C>] extends [R]
          ? unknown
          : [ResultOf<C>] extends [void]
            ? Mistake<
                'The signal has a result. A command that only has an effect returns EMPTY',
                { result: R }
              >
            : Mistake<
                "The command's execute does not give the signal's result",
                { gives: ResultOf<C>; result: R }
              >
    : unknown;

/** The names of a class's methods. */
export type MethodOf<C> =
  C extends Class<infer I>
    ? { [K in keyof I]-?: I[K] extends (...args: never[]) => unknown ? K : never }[keyof I]
    : never;
