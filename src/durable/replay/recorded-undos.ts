import { defer, map, Observable, of, type Subscription } from 'rxjs';
import { nameOf } from '../../injector/index.js';
import { toObservable } from '../../operators/index.js';
import type { UndoCall } from '../../run/index.js';
import type { UndoRecord } from './records.js';
import type { RunParts } from './run-parts.js';

const LONGEST_WAIT = 3_600_000;

interface FailedUndo {
  readonly name: string;
  readonly error: unknown;
  /** Set until this worker has tried it. */
  tryAgain: (() => void) | undefined;
}

/** Tries an undo as often as `undoAttempts` allows. */
export function tryUndo(
  { work, undoAttempts }: RunParts,
  undo: () => unknown,
): ReturnType<typeof work.keepTrying> {
  return work.keepTrying(
    defer(() => toObservable(undo())),
    undoAttempts,
    LONGEST_WAIT,
  );
}

/**
 * The undos of one run. Its rollback goes on past one that keeps failing as if that had worked, so that the run's
 * outcome does not depend on when it is mended. Until then it is kept here, and the run takes no step forward.
 */
export class RecordedUndos {
  readonly #parts: RunParts;
  /** By position, in the order of the rollback. */
  readonly #failed = new Map<string, FailedUndo>();
  #retried: string | undefined;

  constructor(parts: RunParts) {
    this.#parts = parts;
  }

  get failures(): FailedUndo[] {
    return [...this.#failed.values()];
  }

  get anyFailed(): boolean {
    return this.#failed.size > 0;
  }

  undo(call: UndoCall, undo: () => unknown): Observable<never> {
    const { journal, work, codec } = this.#parts;
    const at = call.position.path;
    const live = tryUndo(this.#parts, undo).pipe(
      map((failed): UndoRecord =>
        failed
          ? { kind: 'undoFailed', at, error: codec.encodeFailure(failed.error) }
          : { kind: 'undone', at },
      ),
    );

    return new Observable((subscriber) => {
      let job: Subscription | undefined;
      journal.listen('undo', at, ({ kind, error }, isReplayed) => {
        job?.unsubscribe();
        if (kind === 'undoing') return void (job = work.schedule('undo', live));
        if (this.#retried === at) this.#retried = undefined;
        call.trace?.setReplayed(isReplayed);
        const failed = error === undefined ? undefined : { error: codec.decode(error) };
        const tryAgain = isReplayed ? () => void work.schedule('undo', live) : undefined;
        if (failed) this.#failed.set(at, { name: nameOf(call.command), ...failed, tryAgain });
        else this.#failed.delete(at);
        call.showEnd(failed);
        subscriber.complete();
      });
      job = work.schedule('undo', of({ kind: 'undoing', at }));
    });
  }

  /** After `DurableRuns.retry`: tries the next undo that failed for an earlier worker. False when none is left. */
  retryNext(): boolean {
    if (this.#retried !== undefined) return true;
    for (const [at, failed] of this.#failed) {
      const { tryAgain } = failed;
      if (!tryAgain) continue;
      failed.tryAgain = undefined;
      this.#retried = at;
      tryAgain();
      return true;
    }
    return false;
  }
}
