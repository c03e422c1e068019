export { httpClientTransport } from './http-client-transport.js';
export { injectMediators } from './inject-mediators.js';
export { injectRequest, type RequestState, type SendResult } from './inject-request.js';
export { injectFromContext, injectSignal } from './inject.js';
export { provideRxlegsFeature } from './provide-rxlegs-feature.js';
export { provideRxlegs } from './provide-rxlegs.js';
export { taskToSignal } from './task-to-signal.js';
