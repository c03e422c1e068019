// The little of `@opentelemetry/api` that is needed. Importing it, even for types, would stop
// `rxlegs/inspect` from loading or compiling for everyone who has not installed that optional peer.

/** `SpanStatusCode.ERROR` */
export const ERROR = 2;

export interface Span {
  /** Gets the outcome and the guard. */
  setAttribute(key: string, value: string): unknown;
  /** Marks the start of a run that was queued. */
  addEvent(name: string): unknown;
  /** Marks a failure. */
  setStatus(status: { code: number; message?: string }): unknown;
  /** Gets the error of a failure. */
  recordException(exception: { message: string; name?: string; stack?: string }): void;
  /** Called as the run ends. */
  end(): void;
}

interface TelemetryContext {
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
