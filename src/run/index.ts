export { checkCallables, checkPlan } from './check-plan.js';
export { CommandRun, NO_VALUE } from './command-run.js';
export type {
  Accepts,
  AnyResultFits,
  Command,
  Emitted,
  Fits,
  MethodOf,
  PayloadOf,
  ResultOf,
  Run,
  RunScope,
} from './command.js';
export { ALWAYS_REPORT, pathOf, rootOf, RunFailure } from './failure.js';
export {
  askGuards,
  callHooks,
  firstToDeny,
  toGuards,
  toHooks,
  type AsyncGuard,
  type Callable,
  type Guard,
  type Hook,
  type OneOrMany,
  type Verdict,
} from './guards.js';
export { hasMethod } from './has-method.js';
export { Inherited } from './inherited.js';
export { AS_LOCAL, PayloadLocals, provide, Provided, withPayloads, type RunLocals } from './locals.js';
export { AROUND_EXECUTE, build, perform, performApproved } from './perform.js';
export { PlanBuilder } from './plan-builder.js';
export { planOf, SHAPE, shapeOf, type Plan, type Shape } from './plan.js';
export { hash, Position } from './position.js';
export type { RunObserver } from './run-observer.js';
export { Runtime, type CommandInterceptor, type Failure } from './runtime.js';
export type { StepLog, StepRecord } from './step-log.js';
export { SAME_PAYLOAD, StepObservable } from './step-observable.js';
export { wrap, type StepWrapper, type UndoCall } from './step-wrapper.js';
export { execute, payload } from './tags.js';
export type { Mark, Recorder, TraceNode, Tracer } from './tracer.js';
export type { ActiveUndo } from './undos-under-way.js';
