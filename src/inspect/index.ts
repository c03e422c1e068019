export { formatTrace } from './format-trace.js';
export { mountInspector } from './mount-inspector.js';
export type { TraceEvent } from './trace-event.js';
export { trace } from './trace.js';
