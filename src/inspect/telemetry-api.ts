// The little of `@opentelemetry/api` that is needed. Importing it, even for types, would stop
// `rxlegs/inspect` from loading or compiling for everyone who has not installed that optional peer.

/** `SpanStatusCode.ERROR` */
export const ERROR = 2;

export interface Span {
  /** Gets the outcome and the guard. */
  setAttribute(key: string, value: string | boolean): unknown;
  /** Marks the start of a run that was queued. */
  addEvent(name: string): unknown;
  /** Marks a failure. */
  setStatus(status: { code: number; message?: string }): unknown;
  /** Gets the error of a failure. */
  recordException(exception: { message: string; name?: string; stack?: string }): void;
  /** Called as the run ends. */
  end(): void;
}

export interface TelemetryContext {
  /** The value under a key. */
  getValue(key: symbol): unknown;
  /** A copy with this value. */
  setValue(key: symbol, value: unknown): TelemetryContext;
  /** A copy without this key. */
  deleteValue(key: symbol): TelemetryContext;
}

/** A `Tracer` of `@opentelemetry/api` fits this. */
export interface SpanTracer {
  /** Called once for each run and each undo. */
  startSpan(
    name: string,
    options?: { attributes?: Record<string, string> },
    context?: TelemetryContext,
  ): Span;
}

interface ContextManager {
  active(): TelemetryContext;
  with(context: TelemetryContext, work: () => void): void;
}

// These keys are registered so that copies of the API agree on them.
const API = Symbol.for('opentelemetry.js.api.1');
const SPAN = Symbol.for('OpenTelemetry Context Key SPAN');

function contextManager(): ContextManager | undefined {
  return (globalThis as { [API]?: { context?: ContextManager } })[API]?.context;
}

/** `context.active()`, or `undefined` if no SDK keeps track of that. */
export function activeContext(): TelemetryContext | undefined {
  return contextManager()?.active();
}

/** `trace.setSpan(base, span)` */
export function contextWith(span: Span, base = contextOf(new Map())): TelemetryContext {
  return base.setValue(SPAN, span);
}

/** `context.with`, with this span as the active one. */
export function withActiveSpan(span: Span, work: () => void): void {
  const manager = contextManager();
  if (manager) manager.with(contextWith(span, manager.active()), work);
  else work();
}

function contextOf(values: ReadonlyMap<symbol, unknown>): TelemetryContext {
  return {
    getValue: (key) => values.get(key),
    setValue: (key, value) => contextOf(new Map(values).set(key, value)),
    deleteValue: (key) => contextOf(new Map([...values].filter(([each]) => each !== key))),
  };
}
