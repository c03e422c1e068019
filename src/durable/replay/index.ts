export { durableRunOf, Replay } from './replay.js';
export { assertOutsideTransaction, checkWorkflow } from './rules.js';
