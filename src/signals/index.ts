export { assertRunOptions, Call, type Failed, type Outcome, type RunOptions } from './call.js';
export type { Cause, Channel, Listener, Witness } from './channel.js';
export { LimitError, NoResultError, type NoResultReason } from './errors.js';
export { channelOf, isSignalClass, Signal, type AnySignal, type SignalClass } from './signal.js';
