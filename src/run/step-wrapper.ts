import type { Observable } from 'rxjs';
import type { Class } from '../injector/index.js';
import type { CommandRun } from './command-run.js';
import type { Verdict } from './guards.js';
import type { Position } from './position.js';
import type { TraceNode } from './tracer.js';

/** One call of `undo` or `undoPartial`. The run of its step may be long over. */
export interface UndoCall {
  readonly command: Class;
  readonly payload: unknown;
  readonly position: Position;
  readonly isPartial: boolean;
  readonly trace: TraceNode | undefined;
  /** Says in the trace how it ended, for a wrapper that tells the rollback something else. */
  showEnd(failed: { error: unknown } | undefined): void;
}

/**
 * The one seam around what a run does, for durable runs and the testing kit. Each method may call `proceed`
 * and pass on or delay what that gives, or answer in its place.
 */
export interface StepWrapper {
  /** Around all of a run's guards, if it has any. */
  guards?(run: CommandRun, proceed: () => Verdict): Verdict;
  /** Around everything after the guards, operators included. It answers with an Observable, or declines. */
  answer?(run: CommandRun): Observable<unknown> | undefined;
  /** Around the building of each attempt's command. */
  build?(run: CommandRun, proceed: () => object): object;
  /** Whether its `build` stands in for this command, whose own needs `verify` then passes over. */
  replaces?(command: Class): boolean;
  /** Around each attempt's `execute`. It may return whatever a command may. */
  execute?(run: CommandRun, proceed: () => unknown): unknown;
  /** Around `undo` and `undoPartial`. */
  undo?(call: UndoCall, proceed: () => unknown): unknown;
  /** Around the loading of a `lazy` macro's step, also once that is loaded. */
  load?(run: CommandRun, proceed: () => Observable<unknown>): Observable<unknown>;
}

type Wrapping = Required<Omit<StepWrapper, 'answer' | 'replaces'>>;

/** Calls `work` through one method of each wrapper. */
export function wrap<K extends keyof Wrapping>(
  wrappers: readonly StepWrapper[] | undefined,
  method: K,
  subject: Parameters<Wrapping[K]>[0],
  work: () => ReturnType<Wrapping[K]>,
): ReturnType<Wrapping[K]> {
  type Work = typeof work;
  const through = (proceed: Work, wrapper: StepWrapper): Work => {
    // The compiler cannot tie a method of the union to its own parameters.
    const around = wrapper[method] as ((subject: unknown, proceed: Work) => ReturnType<Work>) | undefined;
    return around ? () => around.call(wrapper, subject, proceed) : proceed;
  };
  return (wrappers ?? []).reduceRight(through, work)();
}
