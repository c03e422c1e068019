import { EMPTY, Observable } from 'rxjs';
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
  let emitted = false;
  // The run gets the subscriber before the stream starts, so that it can stop a synchronous one.
  new Observable((subscriber) => {
    run.subscription = subscriber;
    if (task) subscriber.add(() => task.cancel());
    return stream.subscribe(subscriber);
  }).subscribe({
    next(value) {
      emitted = true;
      run.emit(value);
    },
    error: (error: unknown) => run.fail(error),
    complete() {
      if (task?.status === 'cancelled') return run.settle('cancelled');
      if (!emitted) run.entry?.record(undefined);
      run.settle('succeeded');
    },
  });
}
