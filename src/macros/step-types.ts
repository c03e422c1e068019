import type { Observable, OperatorFunction as Op } from 'rxjs';
import type {
  Accepts,
  Emitted,
  AsyncGuard,
  Hook,
  MethodOf,
  OneOrMany,
  PayloadOf,
  ResultOf,
  Run,
  RunScope,
} from '../run/index.js';
import type { Buildable, Class, Mistake } from '../injector/index.js';

declare const types: unique symbol;

/** The command class that a combinator returns. Extend it to give it a name. */
export type Macro<P = unknown, R = unknown> = new () => { execute(payload: P, run: Run): Observable<R> };

/** What a step remembers, besides its payload and result. */
interface Traits {
  /** The class that the step was made of. */
  command: unknown;
  /** `undefined` if a guard may skip it, else `never`. */
  skipped: unknown;
  /** What the command gets, once `withInput` has set that apart from what the step takes. */
  inner: [unknown] | undefined;
}

type With<T extends Traits, Change> = { [K in keyof Traits]: K extends keyof Change ? Change[K] : T[K] };

type Seen<T extends Traits, P> = T['inner'] extends [infer Inner] ? Inner : P;

/**
 * A command with options, as one step of a macro. It takes `P` and gives `R`. Each method returns a new step.
 * Guards and hooks get what the command gets.
 */
export interface Step<P = unknown, R = unknown, T extends Traits = Traits> {
  /** For the compiler only. */
  readonly [types]: { takes: (payload: P) => void; gives: R; skipped: T['skipped'] };
  /** The step is skipped unless every guard approves. */
  withGuards<Q extends P = P>(
    ...guards: OneOrMany<AsyncGuard<Seen<T, Q>>>
  ): Step<Q, R, With<T, { skipped: undefined }>>;
  /** Hooks run after the command is built and before it executes. */
  withHooks<Q extends P = P>(...hooks: OneOrMany<Hook<Seen<T, Q>>>): Step<Q, R, T>;
  /** Pipes the step through RxJS operators. A retry gets a new command. */
  withOperators<A>(a: Op<R, A>): Step<P, A, T>;
  withOperators<A, B>(a: Op<R, A>, b: Op<A, B>): Step<P, B, T>;
  withOperators<A, B, C>(a: Op<R, A>, b: Op<A, B>, c: Op<B, C>): Step<P, C, T>;
  withOperators<A, B, C, D>(a: Op<R, A>, b: Op<A, B>, c: Op<B, C>, d: Op<C, D>): Step<P, D, T>;
  withOperators(...operators: Op<R, R>[]): Step<P, R, T>;
  /** Calls this method in place of `execute`, with the payload or its tagged values. */
  withExecuteMethod<K extends MethodOf<T['command']>>(method: K): Step<P, MethodResult<T['command'], K>, T>;
  /** Makes values injectable by their class, for this step, its guards, its hooks and its own steps. */
  withPayloads(...values: unknown[]): Step<P, R, T>;
  /** Gives the command what this function makes of the payload. */
  withInput<Q>(input: (payload: Q) => P): Step<Q, R, With<T, { inner: [Seen<T, P>] }>>;
  /** In a `pipeline`, pulls this step at most so many values ahead of the later stages. */
  withBackpressure(values: number): Step<P, R, T>;
}

type MethodResult<C, K> =
  C extends Class<Record<K & PropertyKey, (...args: never[]) => infer T>> ? Emitted<T> : unknown;

/** A command class, or a step made of one. */
export type Runnable = Class | { readonly [types]: unknown };

export type Takes<S> = S extends { readonly [types]: { takes: (payload: infer P) => void } }
  ? P
  : PayloadOf<S>;

export type Gives<S> = S extends { readonly [types]: { gives: infer R } } ? R : ResultOf<S>;

// The union is inside the condition, or it would keep this name, which users' declarations cannot reach.
/** A step's place in a tuple. Only a guarded step's includes `undefined`. */
export type Slot<S> = S extends { readonly [types]: { skipped: infer U } } ? Gives<S> | U : Gives<S>;

export type Slots<S extends readonly unknown[]> = { -readonly [K in keyof S]: Slot<S[K]> };

/** The intersection of the steps' payloads. */
export type TakenByAll<S extends readonly unknown[]> = {
  [K in keyof S]: (payload: Takes<S[K]>) => void;
}[number] extends (payload: infer P) => void
  ? P
  : unknown;

// A command whose `execute` ignores the payload leaves it to `undo` to say what that is.
type UndoPayload<C> = unknown extends PayloadOf<C> ? never : PayloadOf<C>;

type Undoes<C> =
  C extends Class<{ undo: infer Undo; execute: unknown }>
    ? Undo extends (payload: UndoPayload<C>, result: ResultOf<C>) => unknown
      ? unknown
      : Mistake<
          'undo must take the payload and the result of execute',
          { payload: PayloadOf<C>; result: ResultOf<C> }
        >
    : unknown;

type UndoesPart<C> =
  C extends Class<{ undoPartial: infer Undo; execute: unknown }>
    ? Undo extends (payload: UndoPayload<C>, run: RunScope) => unknown
      ? unknown
      : Mistake<'undoPartial must take the payload of execute, and a RunScope', { payload: PayloadOf<C> }>
    : unknown;

/** `unknown` if a class can be a step, and a `Mistake` if its `inject` list or its `undo` does not fit. */
export type Sound<S> = Buildable<S> & Undoes<S> & UndoesPart<S>;

/** Starts a step of a `macro` function, and gives its last value: `undefined` if it is denied or gives none. */
export type RunStep = <S extends Runnable>(
  step: S & Sound<S>,
  ...payload: Accepts<Takes<S>, void> extends true ? [payload?: Takes<S>] : [payload: Takes<S>]
) => Promise<Slot<S>>;

export type AllSound<S extends readonly unknown[]> = { [K in keyof S]: S[K] & Sound<S[K]> };

type Follows<Before, S> =
  Accepts<Takes<S>, Gives<Before>> extends true
    ? unknown
    : Mistake<
        'This step does not accept what the step before it gives',
        { takes: Takes<S>; gets: Gives<Before> }
      >;

export type Chained<S extends readonly unknown[]> = {
  [K in keyof S]: S[K] &
    Sound<S[K]> &
    (K extends '0' | number
      ? unknown
      : K extends keyof [unknown, ...S]
        ? Follows<[unknown, ...S][K], S[K]>
        : unknown);
};

export type First<S extends readonly unknown[]> = S extends readonly [] ? unknown : S[0];

export type Last<S extends readonly unknown[]> = S extends readonly [...unknown[], infer L]
  ? L
  : S extends readonly []
    ? unknown
    : S[number];
