import { defaultIfEmpty, isObservable, mergeMap, of, Subscription, take, type Observable } from 'rxjs';
import {
  InjectionError,
  isClassWith,
  misuse,
  nameOf,
  type Class,
  type Injector,
  type Locals,
} from '../injector/index.js';
import { isThenable, toObservable, within } from '../operators/index.js';
import type { CommandRun } from './command-run.js';
import { pathOf } from './failure.js';
import { wrap } from './step-wrapper.js';

/** Says at once whether a run may start: a function, or an object or injected class with `approve`. */
export type Guard<P = unknown> =
  | ((payload: P) => boolean)
  | { approve: (payload: P) => boolean }
  | Class<{ approve: (payload: P) => boolean }>;

type Answer = boolean | PromiseLike<boolean> | Observable<boolean>;

/** A {@link Guard} that may answer later. An Observable's first value counts, and none is a no. */
export type AsyncGuard<P = unknown> =
  ((payload: P) => Answer) | { approve: (payload: P) => Answer } | Class<{ approve: (payload: P) => Answer }>;

/** The guard that said no, or `undefined` if all said yes: now, or as the one value of an Observable. */
export type Verdict = Callable | undefined | Observable<Callable | undefined>;

/** Runs just before a command, and can inject it: a function, or an object or injected class with `hook`. */
export type Hook<P = unknown> =
  ((payload: P) => unknown) | { hook: (payload: P) => unknown } | Class<{ hook: (payload: P) => unknown }>;

/** Arguments that may be given one by one or as arrays. */
export type OneOrMany<T> = readonly (T | readonly T[])[];

/** A guard or a hook, in whichever of its three forms it was given. */
export class Callable {
  /** Set if it is a class, which is built for each call. */
  readonly type: Class | undefined;

  constructor(
    readonly given: object,
    readonly method: 'approve' | 'hook',
  ) {
    this.type = isClassWith(method, given) ? given : undefined;
  }

  get name(): string {
    return nameOf(this.given);
  }

  call(injector: Injector, payload: unknown, locals: Locals | undefined): unknown {
    const { given, type, method } = this;
    if (!type && typeof given === 'function') return (given as (payload: unknown) => unknown)(payload);
    const target = (type ? injector.obtain(type, locals) : given) as Record<
      string,
      (payload: unknown) => unknown
    >;
    if (typeof target[method] !== 'function') throw new TypeError(`${this.name} has no ${method}() method.`);
    return target[method](payload);
  }
}

export function toGuards(guards: readonly unknown[]): Callable[] {
  return toCallables(guards, 'approve', 'withGuards()');
}

export function toHooks(hooks: readonly unknown[]): Callable[] {
  return toCallables(hooks, 'hook', 'withHooks()');
}

function toCallables(list: readonly unknown[], method: Callable['method'], caller: string): Callable[] {
  return list.flat(Infinity).map((given) => {
    const fits =
      typeof given === 'function' ||
      typeof (given as Record<string, unknown> | undefined)?.[method] === 'function';
    if (!fits) throw misuse(caller, `a function, or a class or object with ${method}()`, given);
    return new Callable(given as object, method);
  });
}

/** Asks a run's guards in order. It calls `onApproved` if all say yes, and otherwise stops the run. */
export function askGuards(run: CommandRun, onApproved: (run: CommandRun) => void): void {
  if (run.stopReason) return;
  run.moveTo('approving');
  const fail = (error: unknown) => run.fail(InjectionError.via(error, ...pathOf(run)));
  const decide = (denier: Callable | undefined) => {
    if (denier) return run.deny(denier);
    run.moveTo('waiting');
    if (!run.stopReason) onApproved(run);
  };
  let verdict: Verdict;
  try {
    verdict = wrap(run.inherited.wrappers, 'guards', run, () => verdictFrom(0, run));
  } catch (error) {
    return fail(error);
  }
  if (!isObservable(verdict)) return decide(verdict);

  const subscription = new Subscription();
  run.setSubscription(subscription);
  // It is subscribed to all the same, or its rejection would end a Node process.
  if (run.stopReason) subscription.unsubscribe();
  subscription.add(
    verdict.subscribe({
      next: (denier) => run.enter(() => decide(denier)),
      error: (error: unknown) => run.enter(() => fail(error)),
    }),
  );
  if (run.phase !== 'approving') return;
  if (run.observer.waitsForGuard) run.observer.waitsForGuard();
  else run.trace?.mark('queued', { waitsFor: 'guard' });
}

function verdictFrom(first: number, run: CommandRun): Verdict {
  const { plan, payload, locals, inherited } = run;
  for (const [index, guard] of plan.guards.entries()) {
    if (index < first) continue;
    const answer = guard.call(inherited.runtime.injector, payload, locals);
    if (!isThenable(answer) && !isObservable(answer)) {
      if (answer) continue;
      return guard;
    }
    return toObservable(answer).pipe(
      take(1),
      defaultIfEmpty(false),
      within((work) => inherited.enter(work)),
      mergeMap((approves) => {
        const rest = approves ? verdictFrom(index + 1, run) : guard;
        return isObservable(rest) ? rest : of(rest);
      }),
    );
  }
  return undefined;
}

/** For a mediator, which cannot wait: asks the guards in order, and returns the first that says no. */
export function firstToDeny(
  guards: readonly Callable[],
  injector: Injector,
  payload: unknown,
  locals: Locals | undefined,
): Callable | undefined {
  return guards.find((guard) => {
    const answer = guard.call(injector, payload, locals);
    if (!isThenable(answer) && !isObservable(answer)) return !answer;
    // The error below is this guard's failure; a rejection on top of it would end a Node process.
    if (isThenable(answer)) answer.then(undefined, () => {});
    throw new TypeError(
      `The guard ${guard.name} returned ${isThenable(answer) ? 'a promise' : 'an Observable'}, but guards are synchronous. Do that check in a command.`,
    );
  });
}

/** Calls the hooks in order. One that returns a promise is not waited for, and its rejection goes to `report`. */
export function callHooks(
  hooks: readonly Callable[],
  injector: Injector,
  payload: unknown,
  locals: Locals | undefined,
  report: (error: unknown) => void,
): void {
  for (const hook of hooks) {
    const result = hook.call(injector, payload, locals);
    if (isThenable(result)) result.then(undefined, report);
  }
}
