import type { Context } from '../context/index.js';
import { misuse } from '../injector/index.js';
import { preview, summarize } from './preview.js';
import type { Follower } from './recording.js';
import {
  activeContext,
  contextWith,
  ERROR,
  withActiveSpan,
  type Span,
  type SpanTracer,
} from './telemetry-api.js';
import { clip, readError } from './text.js';
import type { TraceEvent } from './trace-event.js';
import { watch } from './watch.js';

const MAX_PAYLOAD = 4000;

interface Settings {
  readonly context: Context;
  readonly tracer: SpanTracer;
  readonly payloads: boolean;
}

/**
 * An extension that makes a span for each run and each undo, nested by cause. A run's span is the
 * active one while it runs. Payloads are left out
 * unless `payloads` is true. Install it in one context: it covers that context's children.
 *
 * @example
 * context.install(openTelemetry(trace.getTracer('shop')));
 */
export function openTelemetry(
  tracer: SpanTracer,
  { payloads = false }: { payloads?: boolean } = {},
): { extend(context: Context): void } {
  if (typeof tracer?.startSpan !== 'function')
    throw misuse('openTelemetry()', 'a tracer, such as trace.getTracer(name) gives', tracer);
  if (typeof payloads !== 'boolean')
    throw misuse('openTelemetry()', 'payloads to be true or false', payloads);
  return {
    extend(context) {
      const settings = { context, tracer, payloads };
      watch<never, Spanned>(context, (_subscriber, _id, cause) => new Spanned(settings, cause)).subscribe({
        error: (error: unknown) => context.runtime.report(error, 'openTelemetry', undefined),
      });
    },
  };
}

/** One run and its span. A dispatch has no span, and hands its cause's down to its runs. */
class Spanned implements Follower {
  readonly #settings: Settings;
  /** Its caller's, with the baggage. An event may be heard later, in the context of someone else. */
  readonly #callerContext = activeContext();
  #cause: Spanned | undefined;
  #span: Span | undefined;
  #signal: string | undefined;

  constructor(settings: Settings, cause: Spanned | undefined) {
    this.#settings = settings;
    this.#cause = cause;
  }

  readonly around = (work: () => void): void => (this.#span ? withActiveSpan(this.#span, work) : work());

  hear(event: TraceEvent): void {
    try {
      this.#record(event);
    } catch (error) {
      this.#settings.context.runtime.report(error, `openTelemetry → ${event.name}`, event.payload);
    }
  }

  #record(event: TraceEvent): void {
    const { type, name } = event;
    const cause = this.#cause;
    const parent = cause && cause.#span;
    this.#cause = undefined;
    if (type === 'dispatched') {
      this.#span = parent;
      this.#signal = name;
    } else if (type === 'undone') {
      end(this.#start(`${event.partial ? 'undoPartial' : 'undo'} ${name}`, event, this.#span), event);
    } else {
      const waited = this.#span !== undefined;
      const span = (this.#span ??= this.#start(name, event, parent, cause && cause.#signal));
      if (event.joined !== undefined) span.setAttribute('rxlegs.joined', true);
      if (type === 'started' && event.replayed) span.setAttribute('rxlegs.resumed', true);
      if (type === 'started' && waited) span.addEvent('started');
      if (type !== 'queued' && type !== 'started') end(span, event);
    }
  }

  #start(title: string, { name, payload }: TraceEvent, parent: Span | undefined, signal?: string): Span {
    const { tracer, payloads } = this.#settings;
    const attributes = {
      'rxlegs.command': name,
      ...(signal !== undefined && { 'rxlegs.signal': signal }),
      ...(payloads && { 'rxlegs.payload': clip(preview(payload), MAX_PAYLOAD) }),
    };
    const base = this.#callerContext;
    return tracer.startSpan(title, { attributes }, parent ? contextWith(parent, base) : base);
  }
}

function end(span: Span, event: TraceEvent): void {
  const { type, guard, error } = event;
  const failed = 'error' in event;
  span.setAttribute('rxlegs.outcome', failed ? 'failed' : type);
  if (guard !== undefined) span.setAttribute('rxlegs.guard', guard);
  if (event.replayed) span.setAttribute('rxlegs.replayed', true);
  if (failed) {
    span.setStatus({ code: ERROR, message: summarize(error) });
    span.recordException(readError(error) ?? { message: summarize(error) });
  }
  span.end();
}
