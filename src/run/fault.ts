import { nameOf } from '../injector/index.js';
import type { Failed, Outcome } from '../signals/index.js';
import type { Runtime } from './runtime.js';
import { shapeOf, type Plan } from './plan.js';

/** Marks an error that must reach someone even if its run is cancelled or an operator recovers from it. */
export const ALWAYS_REPORT = Symbol('always report');

/** A run, as far as its place goes. */
export interface Place {
  readonly runtime: Runtime;
  readonly plan: Plan;
  readonly payload: unknown;
  readonly parent: Place | undefined;
  readonly isAttempt: boolean;
  readonly observer: { readonly trigger?: object | undefined };
}

/** An error, with the run that it came from. It travels up through macros unchanged. */
export class Fault implements Failed {
  constructor(
    readonly error: unknown,
    readonly place: Place,
  ) {}

  /** Deals with an error that comes after its run has settled. */
  static late(error: unknown, place: Place): void {
    const fault = new Fault(error, place);
    if (fault.mustBeReported) fault.report();
  }

  get mustBeReported(): boolean {
    return typeof this.error === 'object' && this.error !== null && ALWAYS_REPORT in this.error;
  }

  report(): void {
    let root = this.place;
    while (root.parent) root = root.parent;
    root.runtime.report(this.error, pathOf(this.place).join(' → '), root.payload);
  }
}

/** The names from the signal down to a run. A macro that nobody has named would only be noise on the way. */
export function pathOf(place: Place): string[] {
  const names = [nameOf(place.plan.command)];
  for (let at = place; ; at = at.parent) {
    if (!at.parent) return at.observer.trigger ? [nameOf(at.observer.trigger), ...names] : names;
    const { command } = at.parent.plan;
    if (!at.isAttempt && nameOf(command) !== shapeOf(command)?.kind) names.unshift(nameOf(command));
  }
}

/** Reports the failures of a run's steps that its own outcome does not pass on. */
export function settleDebts(
  run: { outcome: Outcome | undefined; fault: Fault | undefined },
  debts: Fault[],
): void {
  for (const debt of debts) {
    if (run.outcome === 'cancelled') {
      // A failure is worth more to the caller, who may still be there, as it is after a switch.
      run.outcome = 'failed';
      run.fault = debt;
    } else if (run.outcome !== 'failed' || !carries(run.fault, debt)) {
      debt.report();
    }
  }
}

function carries(outer: Fault | undefined, inner: Fault): boolean {
  if (outer?.error === inner.error) return outer === inner;
  const seen = new Set<unknown>();
  let error = outer?.error;
  for (; error instanceof Error && !seen.has(error); error = error.cause) seen.add(error);
  return seen.has(inner.error);
}
