import { EMPTY, Subscription, type Observable, type Observer } from 'rxjs';
import { asStream, isThenable } from '../operators/index.js';
import { Task } from '../task/index.js';
import type { RunState } from './run-state.js';

/** Turns whatever a command returned into its run's values and outcome. */
export function follow(run: RunState, result: unknown): void {
  const stream = asStream(result);
  if (stream === EMPTY) run.entry?.record(undefined);
  if (stream) return followStream(run, stream);
  if (isThenable(result)) return followPromise(run, result);
  // Also for a cancelled run: the work is done, so a transaction has to undo it.
  run.entry?.record(result);
  succeedWith(run, result);
}

function succeedWith(run: RunState, value: unknown): void {
  if (run.outcome) return;
  run.keep(value);
  run.settle('succeeded');
}

function followPromise(run: RunState, promise: PromiseLike<unknown>): void {
  const { entry } = run;
  entry?.setPending(true);
  promise.then(
    (value) => {
      const stream = asStream(value);
      // Recorded before a rollback that waits for this promise goes on. A cancelled run subscribes to
      // nothing, but EMPTY says that the work is done.
      if (!stream || stream === EMPTY) entry?.record(stream ? undefined : value);
      entry?.setPending(false);
      if (stream) followStream(run, stream);
      else succeedWith(run, value);
    },
    (error: unknown) => {
      entry?.setPending(false);
      run.fail(error);
    },
  );
}

function followStream(run: RunState, stream: Observable<unknown>): void {
  const task = stream instanceof Task ? stream : undefined;
  if (run.outcome) return task?.cancel();
  const follower = new Follower(run, task);
  // The run gets the subscription before the stream starts, so that it can stop a synchronous one.
  run.subscription = follower;
  follower.add(stream.subscribe(follower));
}

/** RxJS takes an observer that is also a subscription as the subscriber itself, and wraps nothing around it. */
class Follower extends Subscription implements Observer<unknown> {
  readonly #run: RunState;
  readonly #task: Task<unknown> | undefined;
  #emitted = false;

  constructor(run: RunState, task: Task<unknown> | undefined) {
    super(task && (() => task.cancel()));
    this.#run = run;
    this.#task = task;
  }

  next(value: unknown): void {
    this.#emitted = true;
    this.#run.emit(value);
  }

  error(error: unknown): void {
    this.#run.fail(error);
  }

  complete(): void {
    const run = this.#run;
    if (run.outcome) return;
    if (this.#task?.status === 'cancelled') return run.settle('cancelled');
    if (!this.#emitted) run.entry?.record(undefined);
    run.settle('succeeded');
  }
}
