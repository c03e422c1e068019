// An undo that requests a signal may have to wait in a lane. These rules end the waits that never would.
import { pathOf, type Runtime } from '../run/index.js';
import { stopAll } from '../signals/index.js';
import { acceptedRuns, type AcceptedRun } from './accepted-run.js';
import type { Concurrency } from './concurrency.js';

/** Fails a request that is queued behind the very run whose undo waits for it. */
export function refuseIfOwnUndoWaits(queued: AcceptedRun, { limit, lane }: Concurrency): void {
  const { undo, caller, laneEntry, run } = queued;
  const isBehindOwnRun = limit === 1 && laneEntry?.lane.runs.some((each) => each.run === undo?.run);
  if (!caller || !isBehindOwnRun) return;
  // Two turns later, when an undo that only set the request off is over.
  void Promise.resolve()
    .then()
    .then(() => {
      if (undo?.isOver || !queued.isQueued) return;
      const path = pathOf(run).join(' → ');
      const name = lane === undefined ? `the lane of ${path}` : `the lane '${lane}'`;
      const error = new Error(
        `An undo waits for ${path} in ${name}, which its own run holds until the rollback is over. Use context.execute in the undo.`,
      );
      run.enter(() => run.fail(error));
    });
}

/** For `destroy`: cancels the runs that hold a lane in which a run of an undo is queued. */
export function clearLanesForUndos(runtimes: readonly Runtime[]): void {
  const mayServeUndo = ({ arrival }: AcceptedRun) =>
    runtimes.some(({ undosUnderWay }) => undosUnderWay.mayWaitFor(arrival));
  const servesUndo = ({ undo }: AcceptedRun) => undo?.isOver === false;
  for (const queued of runtimes.flatMap(acceptedRuns)) {
    if (!queued.isQueued || !queued.caller || !mayServeUndo(queued)) continue;
    const inTheWay = (other: AcceptedRun) =>
      other.arrival < queued.arrival &&
      !other.mapping?.finishesOnDestroy &&
      (servesUndo(queued) ? !servesUndo(other) : !mayServeUndo(other));
    stopAll(queued.laneEntry?.lane.runs.filter(inTheWay).map(({ run }) => run) ?? [], 'cancelled');
  }
}
