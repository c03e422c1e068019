export type { DurableEngine, DurableStatus } from './engine.js';
export { memoryEngine } from './memory/memory-engine.js';
