import { nameOf } from '../injector/index.js';
import type { CommandRun } from './command-run.js';
import { shapeOf } from './plan.js';

/** Marks an error that must reach someone even if its run is cancelled or an operator recovers from it. */
export const ALWAYS_REPORT = Symbol('always report');

/** An error, with the run that it came from. It travels up through macros unchanged. */
export class RunFailure {
  #isReported = false;

  constructor(
    readonly error: unknown,
    readonly run: CommandRun,
  ) {}

  /** The part of it that nobody may pass over: itself, one of its causes, or none. */
  unrecoverable(): RunFailure | undefined {
    const error = withCauses(this.error).find(
      (each) => Object(each) === each && ALWAYS_REPORT in Object(each),
    );
    if (error === undefined) return undefined;
    return error === this.error ? this : new RunFailure(error, this.run);
  }

  /** Whether whoever gets this failure gets the other too. Two steps may throw one error. */
  carries(other: RunFailure): boolean {
    return this.error === other.error ? this === other : withCauses(this.error).includes(other.error);
  }

  /** Sends it to `errors$`, once. */
  report(): void {
    if (this.#isReported) return;
    this.#isReported = true;
    const { inherited, payload } = rootOf(this.run);
    inherited.runtime.report(this.error, pathOf(this.run).join(' → '), payload);
  }
}

export function rootOf(run: CommandRun): CommandRun {
  while (run.parent) run = run.parent;
  return run;
}

/** The names from the signal down to a run. A macro that nobody has named would only be noise on the way. */
export function pathOf(run: CommandRun): string[] {
  const names = [nameOf(run.plan.command)];
  for (let at = run; ; at = at.parent) {
    const { trigger } = at.observer;
    if (!at.parent) return [...(trigger ? [nameOf(trigger)] : (at.observer.pathAbove?.() ?? [])), ...names];
    const { command } = at.parent.plan;
    if (!at.observer.isAttempt && nameOf(command) !== shapeOf(command)?.kind) names.unshift(nameOf(command));
  }
}

function withCauses(error: unknown): unknown[] {
  const chain = new Set([error]);
  try {
    for (const each of chain)
      if (Object(each) === each && 'cause' in Object(each)) chain.add((each as Error).cause);
  } catch {
    // A `cause` that cannot be read ends the chain. The error itself is still passed on.
  }
  return [...chain];
}
