export type { CommandMapper, CommandMapping, CommandUnmapper, Trigger } from './command-mapping.js';
export { assertCount, type ConcurrencyOptions, type Strategy } from './concurrency.js';
export type { Mapping } from './mapping.js';
export { SignalCommandMap } from './signal-command-map.js';
export { executeAlone } from './ticket.js';
