export type { DurableRunControl } from './durable-run-of.js';
export { Replay } from './replay.js';
export { assertOutsideTransaction, checkWorkflow } from './rules.js';
