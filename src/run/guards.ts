import { isObservable } from 'rxjs';
import { isClassWith, misuse, nameOf, type Class, type Injector, type Locals } from '../injector/index.js';
import { isThenable } from '../operators/index.js';

/** Says at once whether a run may start: a function, or an object or injected class with `approve`. */
export type Guard<P = unknown> =
  | ((payload: P) => boolean)
  | { approve: (payload: P) => boolean }
  | Class<{ approve: (payload: P) => boolean }>;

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

/** Asks the guards in order, and returns the first that says no. */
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
