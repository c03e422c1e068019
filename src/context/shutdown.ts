import { filter, firstValueFrom } from 'rxjs';
import { stopAll, type Accepted, type Host, type SignalCommandMap } from '../commands/index.js';
import { channelOf, type AnySignal } from '../signals/index.js';

/** Takes a context apart, yielding whatever has to be waited for. Nothing here can veto. */
export function* shutDown(host: Host, commands: SignalCommandMap, signals: AnySignal[]): Iterable<unknown> {
  // An undo may request a signal or execute a command, so such runs and the mappings outlast the rollbacks.
  if (host.isHeld) yield* cancelRuns(host, (run) => !run.mayServeUndo);
  yield* cancelRuns(host);
  host.closed = true;
  commands.removeAll();
  yield* cancelRuns(host);

  for (const finalize of [...host.finalizers].reverse()) attempt(host, finalize);
  host.finalizers.clear();
  host.ownInterceptors = [];
  attempt(host, () => host.injector.teardown());
  for (const signal of signals) channelOf(signal).complete();
}

function* cancelRuns(host: Host, which: (run: Accepted) => boolean = () => true): Iterable<unknown> {
  stopAll(host.runs.toArray().filter(which), 'cancelled');
  while (host.stopping) yield until(host, () => !host.stopping);
}

export function until(host: Host, condition: () => boolean): Promise<unknown> {
  return firstValueFrom(host.changes.watch(condition).pipe(filter(Boolean)));
}

function attempt(host: Host, work: () => void): void {
  try {
    work();
  } catch (error) {
    host.report(error, 'destroy', undefined);
  }
}
