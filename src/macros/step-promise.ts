import { RunFailure, type CommandRun } from '../run/index.js';

/**
 * The promise of a step in a `macro` function, or one chained to it. Its rejection is never unhandled.
 * It is no native promise, since `await` would read that without a call that could be noticed.
 */
export class StepPromise<T> implements Promise<T> {
  readonly [Symbol.toStringTag] = 'Promise';
  readonly #promise: Promise<T>;
  readonly #unawaited: UnawaitedFailures;
  #isAwaited = false;

  constructor(promise: Promise<T>, unawaited: UnawaitedFailures) {
    this.#promise = promise;
    this.#unawaited = unawaited;
    promise.catch((error: unknown) => this.#isAwaited || unawaited.add(this, error));
  }

  then<A = T, B = never>(
    onValue?: ((value: T) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    return this.#chain(this.#promise.then(onValue, onError));
  }

  catch<B = never>(onError?: ((error: unknown) => B | PromiseLike<B>) | null): Promise<T | B> {
    return this.then(undefined, onError);
  }

  finally(onEnd?: (() => void) | null): Promise<T> {
    return this.#chain(this.#promise.finally(onEnd));
  }

  #chain<U>(next: Promise<U>): Promise<U> {
    this.#isAwaited = true;
    this.#unawaited.delete(this);
    return new StepPromise(next, this.#unawaited);
  }
}

/** The failures in one run of a `macro` that its function has not awaited. Those left in the end go to `errors$`. */
export class UnawaitedFailures {
  readonly #macro: CommandRun;
  readonly #byPromise = new Map<object, RunFailure>();
  readonly #sources = new WeakMap<object, RunFailure>();
  #isOver = false;

  constructor(macro: CommandRun) {
    this.#macro = macro;
    macro.cleanUpWith(() => {
      this.#isOver = true;
      for (const failure of this.#byPromise.values()) this.#report(failure);
    });
  }

  /** So that a report names the step. */
  noteSource(failure: RunFailure | undefined): void {
    if (failure && Object(failure.error) === failure.error)
      this.#sources.set(failure.error as object, failure);
  }

  sourceOf(error: unknown): RunFailure | undefined {
    return this.#sources.get(error as object) ?? this.#macro.steps.originOf(error);
  }

  add(promise: object, error: unknown): void {
    const macro = this.#macro;
    const failure = this.sourceOf(error) ?? new RunFailure(error, macro);
    if (!this.#isOver) this.#byPromise.set(promise, failure);
    else this.#report(failure);
  }

  delete(promise: object): void {
    this.#byPromise.delete(promise);
  }

  /** The run itself passes on or reports a failure that nobody may pass over. */
  #report(failure: RunFailure): void {
    const isKeptByRun = failure.run !== this.#macro && failure.unrecoverable() === failure;
    if (!isKeptByRun && !this.#macro.failure?.carries(failure)) failure.report();
  }
}
