export { formatTrace } from './format-trace.js';
export { mountInspector } from './mount-inspector.js';
export { openTelemetry } from './open-telemetry.js';
export { toMermaid } from './to-mermaid.js';
export type { TraceEvent } from './trace-event.js';
export { trace } from './trace.js';
