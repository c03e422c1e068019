import type { Class } from '../injector/index.js';
import type { CommandRun } from '../run/index.js';

/** The class that would be built for a run, which the injector may map to another than the plan names. */
export function commandTypeOf({ plan, inherited }: CommandRun): Class {
  const mapped = inherited.runtime.injector.providerOf(plan.command, undefined)?.type as Class | undefined;
  return mapped ?? plan.command;
}
