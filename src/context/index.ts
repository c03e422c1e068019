export { ContextStarted } from './context-started.js';
export { Context, type Config, type Extension } from './context.js';
export type { ContextState, Transition } from './lifecycle.js';
export { WiringError } from './wiring-error.js';
