import { isObservable, lastValueFrom, type Observable } from 'rxjs';
import { describe, misuse } from '../injector/index.js';
import { Changes, isThenable } from '../operators/index.js';

/** Where a context is in its life. */
export type ContextState =
  | 'uninitialized'
  | 'initializing'
  | 'active'
  | 'suspending'
  | 'suspended'
  | 'resuming'
  | 'destroying'
  | 'destroyed';

/** A move from one {@link ContextState} to another. */
export type Transition = 'initialize' | 'suspend' | 'resume' | 'destroy';

export type Timing = 'before' | 'when' | 'after';

/** The context's own part in a transition. Each stage yields what has to be waited for. */
export interface Work {
  /** After the `before` handlers. It can still veto. */
  prepare?(): Iterable<unknown>;
  /** After the `when` handlers. */
  finish?(): Iterable<unknown>;
  /** After the `after` handlers. */
  done?(): void;
}

const MOVES: Record<
  Transition,
  { from?: ContextState; during: ContextState; to: ContextState; newestFirst?: true }
> = {
  initialize: { from: 'uninitialized', during: 'initializing', to: 'active' },
  suspend: { from: 'active', during: 'suspending', to: 'suspended', newestFirst: true },
  resume: { from: 'suspended', during: 'resuming', to: 'active' },
  destroy: { during: 'destroying', to: 'destroyed', newestFirst: true },
};

/** A context's state, and the handlers of its transitions. */
export class Lifecycle {
  readonly state$: Observable<ContextState>;
  readonly #changes = new Changes();
  readonly #handlers = new Map<`${Timing} ${Transition}`, (() => unknown)[]>();
  readonly #report: (error: unknown, source: string) => void;
  /** The last state that was not a transition's. */
  #settled: ContextState = 'uninitialized';
  /** Whether `initialize` is past its veto. */
  #initialized = false;
  #current: { transition: Transition; promise: Promise<void> } | undefined;

  constructor(report: (error: unknown, source: string) => void) {
    this.#report = report;
    this.state$ = this.#changes.watch(() => this.state);
  }

  get state(): ContextState {
    return this.#current ? MOVES[this.#current.transition].during : this.#settled;
  }

  on(timing: Timing, transition: Transition, handler: () => unknown): void {
    const caller = `context.${timing}()`;
    if (!Object.hasOwn(MOVES, transition)) {
      throw new TypeError(
        `${caller} knows no ${describe(transition)}. Use one of ${Object.keys(MOVES).join(', ')}.`,
      );
    }
    if (typeof handler !== 'function') throw misuse(caller, 'a function', handler);
    if (this.#settled === 'destroyed') throw new Error(`Cannot call ${caller}: the context is destroyed.`);
    const isPast = timing === 'after' ? this.#settled !== 'uninitialized' : this.#initialized;
    if (transition !== 'initialize' || !isPast) {
      const key = `${timing} ${transition}` as const;
      const handlers = this.#handlers.get(key) ?? [];
      handlers.push(handler);
      this.#handlers.set(key, handlers);
    } else if (timing === 'before') {
      throw new Error(
        "This before('initialize') handler would never run: the context is initialized already.",
      );
    } else {
      this.#call(timing, transition, [handler]);
    }
  }

  /** With nothing to wait for, the transition is over when this returns. */
  move(transition: Transition, work: Work = {}): Promise<void> {
    if (this.#current?.transition === transition) return this.#current.promise;
    const { from = this.state, to } = MOVES[transition];
    if (this.state === to) return Promise.resolve();
    if (this.state !== from)
      return Promise.reject(new Error(`Cannot ${transition} a context that is ${this.state}.`));

    // The promise has to exist before any handler runs, since a handler may ask for the same transition.
    let adopt!: (outcome: Promise<void>) => void;
    const current = { transition, promise: new Promise<void>((resolve) => (adopt = resolve)) };
    this.#current = current;
    adopt(this.#run(current, work));
    return current.promise;
  }

  async #run(current: { transition: Transition }, work: Work): Promise<void> {
    const { transition } = current;
    try {
      for (const result of this.#stages(transition, work)) {
        if (isObservable(result)) await lastValueFrom(result, { defaultValue: undefined });
        else if (isThenable(result)) await result;
        if (this.#current !== current)
          throw new Error(`Cannot ${transition} the context: destroy() came first.`);
      }
      this.#settled = MOVES[transition].to;
    } finally {
      if (this.#current === current) this.#current = undefined;
      this.#changes.notify();
    }
    this.#call('after', transition);
    work.done?.();
    if (transition !== 'destroy') return;
    this.#handlers.clear();
    this.#changes.complete();
  }

  *#stages(transition: Transition, work: Work): Iterable<unknown> {
    yield this.#changes.notify();
    let asked = yield* this.#askFrom(0, transition);
    for (const result of work.prepare?.() ?? []) {
      yield result;
      // A config may have added a handler, and the next config may need what that one maps.
      asked = yield* this.#askFrom(asked, transition);
    }
    if (transition === 'initialize') this.#initialized = true;
    yield this.#call('when', transition);
    yield* work.finish?.() ?? [];
  }

  /** Calls the `before` handlers from this index on, and any that they add. Returns how many there are. */
  *#askFrom(index: number, transition: Transition): Generator<unknown, number> {
    const handlers = this.#group('before', transition, index);
    for (const handler of handlers) yield handler();
    return handlers.length === 0 ? index : yield* this.#askFrom(index + handlers.length, transition);
  }

  /** Too late for a veto, so a failure is reported and the rest go on. */
  #call(timing: Timing, transition: Transition, handlers = this.#group(timing, transition)): void {
    const report = (error: unknown) => this.#report(error, `${timing}('${transition}')`);
    for (const handler of handlers) {
      if (transition !== 'destroy' && this.#settled === 'destroyed') return;
      try {
        const result = handler();
        if (isThenable(result)) result.then(undefined, report);
      } catch (error) {
        report(error);
      }
    }
  }

  #group(timing: Timing, transition: Transition, from = 0): (() => unknown)[] {
    const handlers = this.#handlers.get(`${timing} ${transition}`)?.slice(from) ?? [];
    return MOVES[transition].newestFirst ? handlers.reverse() : handlers;
  }
}
