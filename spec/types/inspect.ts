import { trace as telemetry } from '@opentelemetry/api';
import { expectTypeOf } from 'expect-type';
import type { Observable } from 'rxjs';
import { Context } from 'rxlegs';
import {
  formatTrace,
  mountInspector,
  openTelemetry,
  toMermaid,
  trace,
  type TraceEvent,
} from 'rxlegs/inspect';

const context = new Context();
declare const events: readonly TraceEvent[];

expectTypeOf(trace(context)).toEqualTypeOf<Observable<TraceEvent>>();
expectTypeOf<TraceEvent['payload']>().toBeUnknown();
expectTypeOf<TraceEvent['cause']>().toEqualTypeOf<number | undefined>();
expectTypeOf<TraceEvent['waitsFor']>().toEqualTypeOf<'guard' | 'debounce' | undefined>();
expectTypeOf<TraceEvent['joined']>().toEqualTypeOf<number | undefined>();
expectTypeOf<TraceEvent['partial']>().toEqualTypeOf<true | undefined>();
// @ts-expect-error There is no such type of event.
events.filter(({ type }) => type === 'completed');

expectTypeOf(formatTrace(events, { durations: false })).toBeString();
// @ts-expect-error It takes the events, not the Observable.
formatTrace(trace(context));

expectTypeOf(toMermaid(context)).toBeString();

expectTypeOf(mountInspector(context, document.body)).toEqualTypeOf<() => void>();
// @ts-expect-error It takes an element, not a selector.
mountInspector(context, '#inspector');

context.install(openTelemetry(telemetry.getTracer('shop'), { payloads: true }));
// @ts-expect-error It takes a tracer, not its provider.
openTelemetry(telemetry.getTracerProvider());
