import { filter, firstValueFrom } from 'rxjs';
import { type SignalCommandMap } from '../commands/index.js';
import { stopAll, type Accepted, type Runtime } from '../run/index.js';
import { channelOf, type AnySignal } from '../signals/index.js';

/** Takes a context apart, yielding whatever has to be waited for. Nothing here can veto. */
export function* shutDown(
  runtime: Runtime,
  commands: SignalCommandMap,
  signals: AnySignal[],
): Iterable<unknown> {
  // An undo may request a signal or execute a command, so such runs and the mappings outlast the rollbacks.
  if (runtime.isHeld) yield* cancelRuns(runtime, (run) => !run.mayServeUndo);
  yield* cancelRuns(runtime);
  runtime.closed = true;
  commands.removeAll();
  yield* cancelRuns(runtime);

  for (const finalize of [...runtime.finalizers].reverse()) attempt(runtime, finalize);
  runtime.finalizers.clear();
  runtime.ownInterceptors = [];
  attempt(runtime, () => runtime.injector.teardown());
  for (const signal of signals) channelOf(signal).complete();
}

function* cancelRuns(runtime: Runtime, which: (run: Accepted) => boolean = () => true): Iterable<unknown> {
  stopAll(runtime.runs.toArray().filter(which), 'cancelled');
  while (runtime.stopping) yield until(runtime, () => !runtime.stopping);
}

export function until(runtime: Runtime, condition: () => boolean): Promise<unknown> {
  return firstValueFrom(runtime.changes.watch(condition).pipe(filter(Boolean)));
}

function attempt(runtime: Runtime, work: () => void): void {
  try {
    work();
  } catch (error) {
    runtime.report(error, 'destroy', undefined);
  }
}
