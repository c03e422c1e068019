export { checkCallables, checkPlan } from './check-plan.js';
export type { Accepts, Command, Emitted, MethodOf, PayloadOf, ResultOf, Run } from './command.js';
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
export { Runtime, stopAll, type Accepted, type CommandInterceptor, type Failure } from './runtime.js';
export { AROUND_EXECUTE } from './invoke.js';
export { AS_LOCAL } from './locals.js';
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
export { SAME_PAYLOAD, StepRun } from './step-run.js';
export { execute, payload } from './tags.js';
export type { Mark, Recorder, Scope, Tracer, Track } from './tracer.js';
export { pathOf } from './fault.js';
export { PayloadLocals, withPayloads } from './locals.js';
export type { RunObserver } from './run-types.js';
export type { AnyResultFits, Fits } from './command.js';
