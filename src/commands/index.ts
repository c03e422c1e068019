export { acceptedRuns, executeAlone, executeFor, type AcceptedRun } from './accepted-run.js';
export type { CommandMapper, CommandMapping, CommandUnmapper, Trigger } from './command-mapping.js';
export { assertCount, type ConcurrencyOptions, type Strategy } from './concurrency.js';
export { clearLanesForUndos } from './deadlocks.js';
export type { Mapping } from './mapping.js';
export { SignalCommandMap } from './signal-command-map.js';
