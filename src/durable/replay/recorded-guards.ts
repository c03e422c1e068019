import { catchError, defer, isObservable, map, Observable, of, takeUntil } from 'rxjs';
import type { Callable, CommandRun, Verdict } from '../../run/index.js';
import { misfit } from './errors.js';
import type { Guarded } from './records.js';
import type { RunParts } from './run-parts.js';

/** Asks a step's guards once in the life of a run. One that changed its mind would leave a step never undone. */
export function recordedGuards(
  { journal, work, codec }: RunParts,
  run: CommandRun,
  ask: () => Verdict,
): Verdict {
  const { guards } = run.plan;
  const guarded: Guarded = { kind: 'guarded', at: run.position.path };
  const live = defer(() => {
    const verdict = ask();
    return isObservable(verdict) ? verdict : of(verdict);
  }).pipe(
    map((denier): Guarded => (denier ? { ...guarded, deniedBy: guards.indexOf(denier) } : guarded)),
    catchError((error: unknown) => of({ ...guarded, error: codec.encodeFailure(error) })),
    takeUntil(work.stopping$),
  );

  return new Observable<Callable | undefined>((subscriber) => {
    journal.listen('guards', guarded.at, ({ deniedBy, error }, isReplayed) => {
      if (deniedBy !== undefined && !guards[deniedBy]) throw misfit('a guard that denied a step is gone');
      run.trace?.setReplayed(isReplayed && (error ?? deniedBy) !== undefined);
      if (error !== undefined) return subscriber.error(codec.decode(error));
      subscriber.next(deniedBy === undefined ? undefined : guards[deniedBy]);
      subscriber.complete();
    });
    return work.schedule('step', live);
  });
}
