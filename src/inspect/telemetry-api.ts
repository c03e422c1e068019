// The little of `@opentelemetry/api` that is needed. Importing it, even for types, would stop
// `rxlegs/inspect` from loading or compiling for everyone who has not installed that optional peer.

/** `SpanStatusCode.ERROR` */
export const ERROR = 2;

export interface Span {
  setAttribute(key: string, value: string): unknown;
  addEvent(name: string): unknown;
  setStatus(status: { code: number; message?: string }): unknown;
  recordException(exception: { message: string; name?: string; stack?: string }): void;
  end(): void;
}

interface TelemetryContext {
  getValue(key: symbol): unknown;
  setValue(key: symbol, value: unknown): TelemetryContext;
  deleteValue(key: symbol): TelemetryContext;
}

/** A `Tracer` of `@opentelemetry/api` fits this. */
export interface SpanTracer {
  startSpan(
    name: string,
    options?: { attributes?: Record<string, string> },
    context?: TelemetryContext,
  ): Span;
}

/** What `trace.setSpan(ROOT_CONTEXT, span)` gives. The key is registered so that copies of the API agree on it. */
export function contextWith(span: Span): TelemetryContext {
  return contextOf(new Map([[Symbol.for('OpenTelemetry Context Key SPAN'), span]]));
}

function contextOf(values: ReadonlyMap<symbol, unknown>): TelemetryContext {
  return {
    getValue: (key) => values.get(key),
    setValue: (key, value) => contextOf(new Map(values).set(key, value)),
    deleteValue: (key) => contextOf(new Map([...values].filter(([each]) => each !== key))),
  };
}
