import { describe, expect, it } from '@jest/globals';
import { context as active, ROOT_CONTEXT, SpanStatusCode, trace } from '@opentelemetry/api';
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base';
import { AsyncLocalStorage } from 'node:async_hooks';
import { lastValueFrom, NEVER, Subject } from 'rxjs';
import { Context, labelAll, sequence, Signal, step, transaction } from 'rxlegs';
import { durability, durable, memoryEngine } from 'rxlegs/durable';
import { openTelemetry } from 'rxlegs/inspect';
import { bundle } from '../support/browser.js';
import { command, thrower } from './support.js';

class Go extends Signal<unknown> {}
class Next extends Signal {}

function setUp(options?) {
  const exporter = new InMemorySpanExporter();
  const tracer = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).getTracer(
    'spec',
  );
  const context = new Context().install(openTelemetry(tracer, options));
  context.errors$.subscribe();
  const spans = () => exporter.getFinishedSpans();
  const parentOf = (span) =>
    spans().find((each) => each.spanContext().spanId === span.parentSpanContext?.spanId);
  return {
    context,
    tracer,
    spans,
    go: context.signal(Go),
    span: (name) => spans().find((each) => each.name === name),
    nesting: () => spans().map((span) => `${span.name} < ${parentOf(span)?.name ?? 'nothing'}`),
  };
}

describe('openTelemetry', () => {
  it('makes a span for each run, nested by cause across awaits, dispatches and child contexts', async () => {
    const { context, go, spans, span, nesting } = setUp();
    const steps = [command('Load', async () => {}), command('Tell', () => context.signal(Next).dispatch())];
    context.commands.map(Go).toCommand(sequence(...steps));
    new Context({ parent: context }).commands.map(Next).toCommand(command('Hear'));
    await lastValueFrom(go.request(1));

    expect(nesting()).toEqual(['Load < sequence', 'Hear < Tell', 'Tell < sequence', 'sequence < nothing']);
    expect(new Set(spans().map((each) => each.spanContext().traceId)).size).toBe(1);
    expect(span('Hear').attributes).toEqual({
      'rxlegs.command': 'Hear',
      'rxlegs.signal': 'Next',
      'rxlegs.outcome': 'succeeded',
    });
    expect(span('Hear').status.code).toBe(SpanStatusCode.UNSET);
  });

  it('records a failure, a denial and each undo', () => {
    const { context, span, nesting } = setUp();
    const isGift = () => false;
    const error = new RangeError('Declined');
    const Checkout = transaction(
      sequence(
        command('Reserve', undefined, () => {}),
        command('Print', undefined, thrower('Stuck')),
        step(command('Wrap')).withGuards(isGift),
        command('Charge', thrower(error)),
      ),
    );
    context.execute(Checkout).subscribe({ error() {} });

    expect(span('Charge').status).toEqual({ code: SpanStatusCode.ERROR, message: 'RangeError: Declined' });
    expect(span('Charge').events.map(({ attributes }) => attributes)).toEqual([
      {
        'exception.type': 'RangeError',
        'exception.message': 'Declined',
        'exception.stacktrace': error.stack,
      },
    ]);
    expect(span('Wrap').attributes).toMatchObject({ 'rxlegs.outcome': 'denied', 'rxlegs.guard': 'isGift' });
    expect(span('Wrap').status.code).toBe(SpanStatusCode.UNSET);
    expect(nesting()).toContain('undo Reserve < Reserve');
    expect(span('undo Reserve').attributes['rxlegs.outcome']).toBe('undone');
    expect(span('undo Print').status).toEqual({ code: SpanStatusCode.ERROR, message: '"Stuck"' });
  });

  it('ends the spans of active and queued runs when the context is destroyed', async () => {
    const { context, go, spans } = setUp();
    context.commands
      .map(Go)
      .toCommand(command('Work', () => NEVER))
      .withConcurrency('concat');
    go.dispatch(1);
    go.dispatch(2);
    expect(spans()).toEqual([]);
    await context.destroy();
    expect(spans().map(({ attributes }) => attributes['rxlegs.outcome'])).toEqual(['cancelled', 'cancelled']);
  });

  it('puts a run under the span that was active at its dispatch, even if it waited', () => {
    const storage = new AsyncLocalStorage();
    active.setGlobalContextManager({
      active: () => storage.getStore() ?? ROOT_CONTEXT,
      with: (context, work, self, ...args) => storage.run(context, () => work.apply(self, args)),
      disable: () => storage.disable(),
    });
    try {
      const { context, tracer, go, spans, nesting } = setUp();
      const gate = new Subject();
      context.commands
        .map(Go)
        .toCommand(command('Work', () => gate))
        .withConcurrency('concat');
      for (const name of ['first', 'second'])
        tracer.startActiveSpan(name, (span) => (go.dispatch(1), span.end()));
      active.with(trace.setSpan(ROOT_CONTEXT, tracer.startSpan('other')), () => gate.complete());
      expect(nesting().slice(2)).toEqual(['Work < first', 'Work < second']);
      expect(
        spans()
          .slice(2)
          .map(({ events }) => events.map(({ name }) => name)),
      ).toEqual([[], ['started']]);
    } finally {
      active.disable();
    }
  });

  it('leaves payloads out unless asked for', () => {
    const attributes = (options, payload) => {
      const { context, span } = setUp(options);
      context.execute(command('Work'), payload).subscribe();
      return span('Work').attributes;
    };
    expect(JSON.stringify(attributes(undefined, { card: 'secret' }))).not.toContain('secret');
    expect(attributes({ payloads: true }, { total: 5n })['rxlegs.payload']).toBe('{ total: 5n }');
    expect(attributes({ payloads: true }, Array(99).fill('x'.repeat(999)))['rxlegs.payload']).toHaveLength(
      4000,
    );
  });

  it('marks a durable run that is resumed, and its replayed steps', async () => {
    const [engine, first, second] = [memoryEngine(), setUp(), setUp()];
    const Reserve = command('Reserve', () => void first.context.destroy());
    const Charge = command('Charge');
    labelAll({ Reserve, Charge });
    const Shop = durable('shop', sequence(Reserve, Charge), { id: () => 'a' });
    const marked = ({ spans }, mark) =>
      spans().flatMap(({ name, attributes }) => (attributes[mark] ? [name] : []));

    await first.context.install(durability(engine, { workflows: [Shop] })).initialize();
    await expect(first.context.call(Shop)).rejects.toThrow('cancelled');
    await second.context.install(durability(engine, { workflows: [Shop] })).initialize();
    await second.context.call(Shop);
    await Promise.all([first.context.destroy(), second.context.destroy()]);

    expect([marked(first, 'rxlegs.resumed'), marked(first, 'rxlegs.replayed')]).toEqual([[], []]);
    expect([marked(second, 'rxlegs.resumed'), marked(second, 'rxlegs.replayed')]).toEqual([
      ['shop'],
      ['Reserve'],
    ]);
  });

  it('reports a tracer that throws, and lets the run go on', async () => {
    const context = new Context().install(openTelemetry({ startSpan: thrower('Broken') }));
    const failures = [];
    context.errors$.subscribe((failure) => failures.push(failure));
    expect(await lastValueFrom(context.execute(command('Work', () => 5)))).toBe(5);
    expect(failures[0]).toMatchObject({ error: 'Broken', source: 'openTelemetry → Work' });
  });

  it('loads without its optional peer', async () => {
    const code = await bundle({ code: "export * from 'rxlegs/inspect'" });
    expect(code).toContain('function openTelemetry');
    expect(code).not.toContain('node_modules/@opentelemetry');
  });

  it('refuses a provider in place of a tracer, and payloads that is not a boolean', () => {
    expect(() => openTelemetry(new BasicTracerProvider())).toThrow(/expects a tracer.*BasicTracerProvider/);
    expect(() => openTelemetry(trace.getTracer('spec'), { payloads: 'false' })).toThrow(/true or false/);
  });
});
