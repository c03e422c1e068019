// How the testing kit reaches a durable run. It imports nothing else of durability, so the kit loads none.
import { CommandRun, rootOf, type Position, type UndoCall } from '../../run/index.js';

/** What a test can do to a run that a worker holds. */
export interface DurableRunControl {
  /** The same for each claim of the run. */
  readonly id: string;
  /** As `DurableRuns.cancel`, but it comes before whatever is in flight ends. */
  cancel(): void;
  /** Drops the run from memory with nothing more recorded. After `until`, it is recovered from its journal. */
  crash(recovery: { until: Promise<unknown>; isCancelled: boolean }): void;
}

interface Place {
  readonly control: DurableRunControl;
  /** In the workflow's tree of runs, which a live attempt is no part of. */
  readonly step: CommandRun;
}

const places = new WeakMap<Position, Place>();

export function noteDurableStep(step: CommandRun, control: DurableRunControl): void {
  places.set(step.position, { control, step });
}

/** The durable run that a live attempt, a macro or an undo belongs to. */
export function durableRunOf(subject: CommandRun | UndoCall): Place | undefined {
  if (!(subject instanceof CommandRun)) return places.get(subject.position);
  return places.get(subject.position) ?? places.get(rootOf(subject).position);
}
