// Reads whatever a command returned, and turns it into its run's values and outcome.
import { EMPTY, isObservable, Subscription, type Observable, type Observer } from 'rxjs';
import { isNativePromise, isThenable } from '../operators/index.js';
import { Task } from '../task/index.js';
import { NO_VALUE, type CommandRun } from './command-run.js';
import { followIterable } from './iterable-result.js';

export function follow(run: CommandRun, result: unknown): void {
  const isObject = (typeof result === 'object' && result !== null) || typeof result === 'function';
  if (!isObject) return succeedWith(run, result);
  if (isObservable(result)) return followObservable(run, result);
  if (Symbol.asyncIterator in result) return followIterable(run, result as AsyncIterable<unknown>);
  if (!isThenable(result)) return succeedWith(run, result);
  const isPlain = !run.record && run.inherited.isKeptByPromises && isNativePromise(result);
  if (isPlain) followPlainPromise(run, result);
  else followPromise(run, result);
}

function succeedWith(run: CommandRun, value: unknown): void {
  recordDone(run, value);
  run.succeed(value);
}

/** Also for a cancelled run: the work is done, so a transaction has to know. */
function recordDone(run: CommandRun, value: unknown): void {
  if (run.stopReason) run.record?.recordLateResult(run, value);
  else run.record?.recordResult(value);
}

/** With no transaction to tell and no context to restore, which would be a quarter of the run's time. */
function followPlainPromise(run: CommandRun, promise: PromiseLike<unknown>): void {
  promise.then(
    (value) => {
      try {
        follow(run, value);
      } catch (error) {
        run.fail(error);
      }
    },
    (error: unknown) => run.fail(error),
  );
}

function followPromise(run: CommandRun, promise: PromiseLike<unknown>): void {
  const { record } = run;
  let isPending = true;
  // Once, whatever a thenable does.
  const settle = (work: () => void) => {
    if (!isPending) return;
    isPending = false;
    // A rollback that waits for the promise of a stopped run goes on only once its value is recorded.
    const isLate = run.stopReason !== undefined;
    if (isLate) run.enter(work);
    if (record) run.enter(() => record.countPending(-1));
    if (!isLate) run.enter(work);
  };
  const fail = (error: unknown) => settle(() => run.fail(error));
  record?.countPending(1);
  try {
    promise.then((value) => settle(() => follow(run, value)), fail);
  } catch (error) {
    fail(error);
  }
}

function followObservable(run: CommandRun, observable: Observable<unknown>): void {
  const task = observable instanceof Task ? observable : undefined;
  // A cancelled run subscribes to nothing, but EMPTY says that the work is done.
  if (observable === EMPTY) recordDone(run, undefined);
  if (run.stopReason) return task?.cancel();
  const observer = new ResultObserver(run, task);
  // The run gets the subscription before the Observable starts, so that it can stop a synchronous one.
  run.setSubscription(observer);
  observer.add(observable.subscribe(observer));
}

/** RxJS takes an observer that is also a subscription as the subscriber itself, and wraps nothing around it. */
class ResultObserver extends Subscription implements Observer<unknown> {
  readonly #run: CommandRun;
  readonly #task: Task<unknown> | undefined;
  #hasEmitted = false;

  constructor(run: CommandRun, task: Task<unknown> | undefined) {
    super(task && (() => task.cancel()));
    this.#run = run;
    this.#task = task;
  }

  next(value: unknown): void {
    this.#hasEmitted = true;
    this.#run.enter(() => this.#run.emit(value));
  }

  error(error: unknown): void {
    this.#run.enter(() => this.#run.fail(error));
  }

  complete(): void {
    const run = this.#run;
    if (run.stopReason) return;
    if (this.#task?.status === 'cancelled') return run.stop('cancelled');
    if (!this.#hasEmitted) run.record?.recordResult(undefined);
    run.enter(() => run.succeed(NO_VALUE));
  }
}
