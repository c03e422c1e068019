export { Caller, callOnce, type Outcome } from './caller.js';
export type { Channel, Listener, SignalOwner, TracedDispatch } from './channel.js';
export { isCancellation, LimitError, NoResultError, type NoResultReason } from './errors.js';
export { ignoreNoResult } from './ignore-no-result.js';
export type { PendingRun } from './pending-runs.js';
export { assertRunOptions, type CallOptions, type RunOptions } from './run-options.js';
export { channelOf, isSignalClass, Signal, type AnySignal, type SignalClass } from './signal.js';
export { stopAll, type Stoppable } from './stop-all.js';
