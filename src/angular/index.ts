export { httpClientTransport } from './http-client-transport.js';
export { injectMediators } from './inject-mediators.js';
export { injectFromContext, injectSignal } from './inject.js';
export { provideRxlegs } from './provide-rxlegs.js';
export { taskToSignal } from './task-to-signal.js';
