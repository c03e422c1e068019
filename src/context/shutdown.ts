import { filter, firstValueFrom, lastValueFrom } from 'rxjs';
import {
  acceptedRuns,
  clearLanesForUndos,
  type AcceptedRun,
  type SignalCommandMap,
} from '../commands/index.js';
import { toObservable } from '../operators/index.js';
import type { Runtime } from '../run/index.js';
import { channelOf, stopAll, type AnySignal } from '../signals/index.js';

/** What a context has to release. */
export interface Belongings {
  readonly runtime: Runtime;
  readonly commands: SignalCommandMap;
  readonly signals: readonly AnySignal[];
  /** The handlers of `onDispose`, oldest first. */
  readonly disposers: (() => unknown)[];
}

/** Takes a context apart, yielding whatever has to be waited for. Nothing here can veto. */
export function* shutDown({ runtime, commands, signals, disposers }: Belongings): Iterable<unknown> {
  runtime.moveTo('destroying');
  for (const handler of runtime.beforeCancelling) yield* awaitHandler(runtime, handler, 'destroy');
  yield* finishRuns(runtime);
  // An undo may request a signal or execute a command, so such runs and the mappings outlast the rollbacks.
  yield* cancelRuns(runtime, ({ arrival }) => !runtime.undosUnderWay.mayWaitFor(arrival));
  yield* cancelRuns(runtime);
  // Those that came meanwhile still have the context for their rollback, and no more can follow.
  runtime.moveTo('refusing transactions');
  yield* cancelRuns(runtime);
  runtime.moveTo('closed');
  commands.removeAll();
  yield* cancelRuns(runtime);

  for (const finalize of [...runtime.finalizers].reverse()) attempt(runtime, finalize);
  runtime.finalizers.clear();
  runtime.forgetInterceptors();
  for (let handler; (handler = disposers.pop());) yield* awaitHandler(runtime, handler, 'onDispose');
  attempt(runtime, () => runtime.injector.teardown());
  for (const signal of signals) channelOf(signal).complete();
}

function mustFinish({ mapping }: AcceptedRun): boolean {
  return mapping?.finishesOnDestroy === true;
}

/** Waits for the runs of mappings that `finishOnDestroy`, and cancels the others that they cannot have asked for. */
function* finishRuns(runtime: Runtime): Iterable<unknown> {
  for (let finishing: AcceptedRun[]; (finishing = acceptedRuns(runtime).filter(mustFinish)).length > 0;) {
    const firstActive = finishing.find(({ run }) => run.phase !== 'waiting')?.arrival ?? Infinity;
    const mayBeNeeded = (each: AcceptedRun) =>
      (each.caller && each.arrival > firstActive) || runtime.undosUnderWay.mayWaitFor(each.arrival);
    cancel(acceptedRuns(runtime).filter((each) => !mustFinish(each) && !mayBeNeeded(each)));
    for (const { mapping } of finishing) mapping?.endDebounce();
    // What one of them may have needed can stand in the way of the next.
    yield* waitUntil(runtime, () => finishing.some(({ run }) => run.phase === 'ended'));
  }
}

function* cancelRuns(runtime: Runtime, which: (run: AcceptedRun) => boolean = () => true): Iterable<unknown> {
  cancel(acceptedRuns(runtime).filter(which));
  const isQuiet = () => !runtime.undosUnderWay.any && !runtime.runs.toArray().some((run) => run.stopReason);
  do {
    yield* waitUntil(runtime, isQuiet);
    yield* finishRuns(runtime);
  } while (!isQuiet());
}

function* waitUntil(runtime: Runtime, isDone: () => boolean): Iterable<unknown> {
  while (!isDone()) yield keepingLanesClear(runtime, () => [runtime], until(runtime, isDone));
}

function cancel(accepted: AcceptedRun[]): void {
  stopAll(
    accepted.map(({ run }) => run),
    'cancelled',
  );
}

/** Waits for rollbacks in the contexts that are being destroyed, whose other runs must not stand in their way. */
export function keepingLanesClear(
  top: Runtime,
  all: () => Runtime[],
  wait: Promise<unknown>,
): Promise<unknown> {
  let isDue = false;
  const clear = () => {
    isDue = false;
    if (!watching.closed) clearLanesForUndos(all());
  };
  const watching = top.changes
    .watch(() => ({}))
    .subscribe(() => {
      // Later, since a change is announced in the midst of a run's bookkeeping.
      if (!isDue) queueMicrotask(clear);
      isDue = true;
    });
  return wait.finally(() => watching.unsubscribe());
}

export function until(runtime: Runtime, condition: () => boolean): Promise<unknown> {
  return firstValueFrom(runtime.changes.watch(condition).pipe(filter(Boolean)));
}

/** It yields nothing for a handler that is synchronous, and reports a failure. */
function* awaitHandler(runtime: Runtime, handler: () => unknown, source: string): Iterable<unknown> {
  const report = (error: unknown) => runtime.report(error, source, undefined);
  let result: unknown;
  try {
    result = handler();
  } catch (error) {
    report(error);
  }
  if (result !== undefined)
    yield lastValueFrom(toObservable(result), { defaultValue: undefined }).catch(report);
}

function attempt(runtime: Runtime, work: () => void): void {
  try {
    work();
  } catch (error) {
    runtime.report(error, 'destroy', undefined);
  }
}
