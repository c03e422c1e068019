import { defer, from, mergeMap, tap, type Observable } from 'rxjs';
import type { Class } from '../injector/index.js';
import { isThenable, toObservable, within } from '../operators/index.js';
import {
  wrap,
  type CommandRun,
  type Position,
  type RunScope,
  type Runtime,
  type StepWrapper,
  type TraceNode,
} from '../run/index.js';
import type { Undoer } from './undo-log.js';

/** A command, as far as a rollback cares. */
export interface Undoes {
  undo?: (payload: unknown, result: unknown) => unknown;
  undoPartial?: (payload: unknown, run: RunScope) => unknown;
}

/** Calls one command's `undo` or `undoPartial`. It keeps what that needs of the step's run, but not the run. */
export class StepUndo {
  readonly position: Position;
  readonly #command: Undoes;
  readonly #type: Class;
  readonly #payload: unknown;
  readonly #runtime: Runtime;
  readonly #wrappers: readonly StepWrapper[] | undefined;
  readonly #trace: TraceNode | undefined;

  constructor(run: CommandRun, command: Undoes) {
    this.position = run.position;
    this.#command = command;
    this.#type = run.plan.command;
    this.#payload = run.payload;
    this.#runtime = run.inherited.runtime;
    this.#wrappers = run.inherited.wrappers;
    this.#trace = run.trace;
  }

  whole(undoer: Undoer, result: unknown): Observable<unknown> {
    return this.#call(undoer, false, () => this.#command.undo?.(this.#payload, result));
  }

  partial(undoer: Undoer): Observable<unknown> {
    return this.#call(undoer, true, () => this.#command.undoPartial?.(this.#payload, scopeAt(this.position)));
  }

  #call({ run, enter }: Undoer, isPartial: boolean, method: () => unknown): Observable<unknown> {
    const { position } = this;
    const active = { run, isOver: false };
    const inUndo = within((work) => enter(() => this.#runtime.undosUnderWay.during(active, work)));
    const untilDone = (result: unknown): Observable<unknown> =>
      isThenable(result) ? from(result).pipe(inUndo, mergeMap(untilDone)) : toObservable(result);
    let isShown = false;
    const showEnd = (failed: { error: unknown } | undefined) => {
      isShown = true;
      this.#trace?.mark('undone', { ...failed, ...(isPartial && { partial: true }) });
    };
    const call = {
      command: this.#type,
      payload: this.#payload,
      position,
      isPartial,
      trace: this.#trace,
      showEnd,
    };
    const end = (failed?: { error: unknown }) => {
      active.isOver = true;
      if (!failed) position.noteUndone();
      if (!isShown) showEnd(failed);
    };
    return defer(() => untilDone(wrap(this.#wrappers, 'undo', call, method))).pipe(
      inUndo,
      tap({ error: (error: unknown) => end({ error }), complete: end }),
    );
  }
}

/** The step's own `abortSignal` may have fired, and would cut short the request that takes its work back. */
export function scopeAt(position: Position): RunScope {
  return {
    abortSignal: new AbortController().signal,
    idempotencyKey: position.readKey(),
    progress: () => {},
    ready: () => {},
  };
}
