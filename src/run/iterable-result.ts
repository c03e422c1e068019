import { isThenable } from '../operators/index.js';
import { isCancellation } from '../signals/index.js';
import { NO_VALUE, type CommandRun } from './command-run.js';

/** Pulls an async iterable as fast as `run.ready` allows, and closes it as soon as the run stops. */
export function followIterable(run: CommandRun, iterable: AsyncIterable<unknown>): void {
  new IterableReader(run, iterable[Symbol.asyncIterator]()).start();
}

class IterableReader {
  readonly #run: CommandRun;
  readonly #iterator: AsyncIterator<unknown>;
  #pulling: Promise<void> | undefined;
  #hasEmitted = false;
  #isDone = false;

  constructor(run: CommandRun, iterator: AsyncIterator<unknown>) {
    this.#run = run;
    this.#iterator = iterator;
  }

  start(): void {
    if (this.#run.stopReason) return this.unsubscribe();
    this.#run.setSubscription(this);
    this.#pull();
  }

  /** Nothing waits for this, but for a rollback that can undo a part of the work. */
  unsubscribe(): void {
    if (this.#isDone) return;
    this.#isDone = true;
    const run = this.#run;
    const record = run.record?.hasUndoPartial ? run.record : undefined;
    record?.countPending(1);
    const closed = (async () => void (await this.#iterator.return?.()))().catch((error: unknown) =>
      this.#failLate(error),
    );
    // After a microtask, since a generator may have cancelled its own run before `#pulling` was set.
    if (record) void closed.then(() => this.#pulling).then(() => run.enter(() => record.countPending(-1)));
  }

  #pull(): void {
    const run = this.#run;
    if (run.stopReason) return;
    this.#pulling = (async () => this.#iterator.next())().then(
      (result) => run.enter(() => (run.stopReason ? this.#takeLate(result) : this.#take(result))),
      (error: unknown) => {
        this.#isDone = true;
        run.enter(() => (run.stopReason ? this.#failLate(error) : run.fail(error)));
      },
    );
  }

  #take(result: IteratorResult<unknown>): void {
    const run = this.#run;
    if (result.done) {
      this.#isDone = true;
      if (!this.#hasEmitted) run.record?.recordResult(undefined);
      return run.succeed(NO_VALUE);
    }
    this.#hasEmitted = true;
    run.emit(result.value);
    const wait = run.stopReason ? undefined : run.observer.ready?.();
    if (!isThenable(wait)) return this.#pull();
    wait.then(
      () => run.enter(() => this.#pull()),
      (error: unknown) => run.enter(() => run.fail(error)),
    );
  }

  #takeLate(result: IteratorResult<unknown>): void {
    const { record } = this.#run;
    if (!result.done) return record?.recordLateResult(this.#run, result.value);
    // A generator has then come to the end of its work. Any other iterator may only be answering `return()`.
    const hasFinished = Reflect.get(this.#iterator, Symbol.toStringTag) === 'AsyncGenerator';
    if (hasFinished && !this.#hasEmitted && !record?.hasUndoPartial)
      record?.recordLateResult(this.#run, undefined);
  }

  /** Such as a `finally` that throws. That the cancellation reached the generator is no failure. */
  #failLate(error: unknown): void {
    const isAbort = (error as Error | null | undefined)?.name === 'AbortError';
    if (!isAbort && !isCancellation(error)) this.#run.report(error);
  }
}
