// A server's work under OpenTelemetry's Node SDK, in a process of its own, since the SDK registers itself globally.
import { context as active, propagation, trace } from '@opentelemetry/api';
import { suppressTracing } from '@opentelemetry/core';
import { registerInstrumentations } from '@opentelemetry/instrumentation';
import { UndiciInstrumentation } from '@opentelemetry/instrumentation-undici';
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { retry } from 'rxjs';
import { Context, macro, parallel, sequence, Signal, step, transaction } from 'rxlegs';
import { openTelemetry } from 'rxlegs/inspect';

const exporter = new InMemorySpanExporter();
new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();
registerInstrumentations({ instrumentations: [new UndiciInstrumentation()] });
const tracer = trace.getTracer('spec');

const requests = [];
const server = createServer(({ url, headers }, response) => {
  requests.push({ url, traceId: headers.traceparent?.split('-')[1], baggage: headers.baggage });
  response.end();
});
await once(server.listen(0, '127.0.0.1'), 'listening');
const get = (path) =>
  fetch(`http://127.0.0.1:${server.address().port}/${path}`).then((reply) => reply.text());

class Send {
  async execute(name) {
    await new Promise((resolve) => setTimeout(resolve));
    await get(name);
  }
  undo = (name) => get(`undo-${name}`);
}
class Other extends Send {}
class Fail {
  execute = () => Promise.reject(new Error('no'));
}

function as(name, work) {
  const base = propagation.setBaggage(active.active(), propagation.createBaggage({ user: { value: name } }));
  return tracer.startActiveSpan(name, {}, base, (span) => work(name).finally(() => span.end()));
}

function lane(context, Command) {
  const signal = new Signal();
  context.commands.map(signal).toCommand(Command).withConcurrency('concat');
  return Promise.allSettled(['ann', 'bob'].map((name) => as(name, () => signal.call(name))));
}

const traced = () => new Context().install(openTelemetry(tracer));
const scenarios = {
  plainLane: () => lane(new Context(), Send),
  tracedLane: () => lane(traced(), Send),
  rollback: () => lane(traced(), transaction(sequence(Send, Fail))),
  steps: () =>
    as('ann', () =>
      traced().call(
        sequence(
          step(Send).withOperators(retry(1)),
          parallel(step(Other).withInput(() => 'other')),
          macro((_, run) => run(Send, 'last')),
        ),
        'first',
      ),
    ),
  suppressed: () =>
    active.with(suppressTracing(active.active()), () => traced().call(sequence(Send, Other), 'x')),
};

const results = {};
for (const [name, scenario] of Object.entries(scenarios)) {
  exporter.reset();
  await scenario();
  await new Promise((resolve) => setImmediate(resolve));
  const spans = exporter.getFinishedSpans();
  const parentOf = (span) =>
    spans.find((each) => each.spanContext().spanId === span.parentSpanContext?.spanId);
  const pathOf = (span) =>
    span ? [...pathOf(parentOf(span)), span.attributes['url.path'] ?? span.name] : [];
  const rootOf = (traceId) => spans.find((span) => span.spanContext().traceId === traceId && !parentOf(span));
  results[name] = {
    spans: spans.map((span) => pathOf(span).join(' > ')),
    requests: requests
      .splice(0)
      .map(({ url, traceId, baggage }) => `${url} ${rootOf(traceId)?.name} ${baggage}`),
  };
}
server.close();
server.closeAllConnections();
console.log(JSON.stringify(results));
