export { checkCallables, checkPlan } from './check-plan.js';
export type { CommandMapper, CommandMapping, CommandUnmapper, Trigger } from './command-mapping.js';
export type { Accepts, Command, Emitted, MethodOf, PayloadOf, ResultOf, Run } from './command.js';
export { assertCount, type ConcurrencyOptions, type Strategy } from './concurrency.js';
export { ALWAYS_REPORT, Fault } from './fault.js';
export {
  callHooks,
  firstToDeny,
  toGuards,
  toHooks,
  type Callable,
  type Guard,
  type Hook,
  type OneOrMany,
} from './guards.js';
export { hasMethod } from './has-method.js';
export { Host, stopAll, type Accepted, type CommandInterceptor, type Failure } from './host.js';
export { AROUND_EXECUTE } from './invoke.js';
export type { Mapping } from './mapping.js';
export { AS_LOCAL } from './payload-locals.js';
export { approve, begin } from './perform.js';
export {
  planOf,
  SHAPE,
  shapeOf,
  withGuards,
  withHooks,
  withMethod,
  withOperators,
  type Plan,
  type Shape,
} from './plan.js';
export { RunState } from './run-state.js';
export type { Journal, JournalEntry } from './run-types.js';
export { SignalCommandMap } from './signal-command-map.js';
export { SAME_PAYLOAD, StepRun } from './step-run.js';
export { execute, payload } from './tags.js';
export { executeAlone } from './ticket.js';
export type { Mark, Recorder, Scope, Tracer, Track } from './tracer.js';
