export {
  SignalCommandMap,
  type CommandMapping,
  type ConcurrencyOptions,
  type Strategy,
} from './commands/index.js';
export {
  execute,
  payload,
  type Command,
  type CommandInterceptor,
  type Failure,
  type Guard,
  type Hook,
  type Run,
} from './run/index.js';
export {
  Context,
  ContextStarted,
  WiringError,
  type Config,
  type ContextState,
  type Extension,
} from './context/index.js';
export {
  inject,
  injectable,
  injectFromBase,
  injectFromHierarchy,
  InjectionError,
  injectMethod,
  Injector,
  labelAll,
  multiInject,
  named,
  optional,
  postConstruct,
  preDestroy,
  tagged,
  token,
  unmanaged,
  type Identifier,
  type InjectorMapping,
  type Token,
  type WiringProblem,
} from './injector/index.js';
export {
  AsyncCommand,
  CommandFailedError,
  forEach,
  lazy,
  parallel,
  ParallelMacro,
  pipeline,
  sequence,
  SequenceMacro,
  step,
  SubCommandPayload,
  type ICommand,
  type IGuard,
  type IHook,
  type Macro,
  type Step,
  type SubCommandMapping,
} from './macros/index.js';
export { LimitError, NoResultError, Signal, type NoResultReason, type RunOptions } from './signals/index.js';
export { Task, track, type Progress, type TaskState, type TaskStatus } from './task/index.js';
export { CommandHistory, RollbackError, transaction, undoable, type HistoryEntry } from './undo/index.js';
