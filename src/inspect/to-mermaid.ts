import { type Mapping } from '../commands/index.js';
import { shapeOf, type Callable, type Plan } from '../run/index.js';
import type { Context } from '../context/index.js';
import { nameOf, type Class } from '../injector/index.js';
import { MediatorMap } from '../views/index.js';
import { Flowchart } from './flowchart.js';
import { callableName } from './text.js';
import { assertContext } from './watch.js';

/**
 * The wiring of a context and its children as a Mermaid flowchart: signals, guards, commands, macro
 * steps, lanes and mediators. It builds and runs none of them. Call it after `initialize`, which runs the configs.
 *
 * @example
 * await writeFile('wiring.mmd', toMermaid(context));
 */
export function toMermaid(context: Context): string {
  assertContext(context, 'toMermaid()');
  const chart = new Flowchart();
  drawContext(chart, context);
  return chart.toString();
}

/** Where the arrows into and out of something go: its first guard, and itself. */
type Ends = { readonly entry: string; readonly exit: string };

function drawContext(chart: Flowchart, context: Context): void {
  const lanes = new Map<string, string>();
  for (const mapping of context.commands.mappings) drawMapping(chart, mapping, lanes);
  for (const { description, guards, mediator } of mediatorMappings(context)) {
    const view = chart.node('view', description);
    chart.link(view, guarded(chart, guards, () => chart.node('mediator', nameOf(mediator))).entry);
  }
  for (const child of context.children) {
    if (hasWiring(child)) chart.group('child context', () => drawContext(chart, child));
  }
}

function drawMapping(chart: Flowchart, mapping: Mapping, lanes: Map<string, string>): void {
  const signal = (trigger: object) => chart.sharedNode(trigger, 'signal', nameOf(trigger));
  const from = signal(mapping.trigger);
  const { entry, exit } = drawPlan(chart, mapping.plan, []);
  chart.link(from, entry, termsOf(mapping));
  for (const canceller of mapping.cancellers) chart.link(signal(canceller), exit, 'cancels', '-.->');

  const name = mapping.concurrency?.lane;
  if (name === undefined) return;
  const lane = lanes.get(name) ?? chart.node('lane', `lane ${name}`);
  lanes.set(name, lane);
  chart.link(exit, lane, '', '-.-');
}

function termsOf({ concurrency, isOnce, isBackground, finishesOnDestroy }: Mapping): string {
  const { strategy, key, limit = Infinity, debounce } = concurrency ?? {};
  const lane = [strategy, strategy === 'merge' && limit < Infinity && `${limit} at a time`, key && 'per key'];
  return [
    lane.filter(Boolean).join(' '),
    debounce !== undefined && `debounce ${debounce} ms`,
    isOnce && 'once',
    isBackground && 'in background',
    finishesOnDestroy && 'finishes on destroy',
  ]
    .filter(Boolean)
    .join(', ');
}

function drawPlan(chart: Flowchart, { guards, command }: Plan, enclosing: readonly Class[]): Ends {
  return guarded(chart, guards, () => {
    const name = nameOf(command);
    const shape = shapeOf(command);
    if (!shape) return chart.node('command', name);
    const { kind, steps } = shape;
    const title = name === kind ? name : `${name} (${kind})`;
    // A lazy macro may hold itself.
    if (!steps?.length || enclosing.includes(command)) return chart.node('macro', title);
    return chart.group(title, () => {
      const drawn = steps.map((step) => drawPlan(chart, step, [...enclosing, command]));
      if (kind !== 'parallel') chain(chart, drawn, (index) => backpressureOf(steps[index]));
    });
  });
}

function backpressureOf(plan: Plan | undefined): string {
  return plan?.backpressure ? `at most ${plan.backpressure} ahead` : '';
}

function guarded(chart: Flowchart, guards: readonly Callable[], draw: () => string): Ends {
  const ids = guards.map((guard) => chart.node('guard', callableName(guard)));
  const exit = draw();
  chain(
    chart,
    [...ids, exit].map((id) => ({ entry: id, exit: id })),
  );
  return { entry: ids[0] ?? exit, exit };
}

function chain(chart: Flowchart, parts: readonly Ends[], labelAfter?: (index: number) => string): void {
  parts.forEach(({ exit }, index) => {
    const next = parts[index + 1];
    if (next) chart.link(exit, next.entry, labelAfter?.(index));
  });
}

function mediatorMappings(context: Context): MediatorMap['mappings'] {
  const { injector, runtime } = context;
  const map = !runtime.closed && injector.satisfies(MediatorMap) ? injector.get(MediatorMap) : undefined;
  // A child with no map of its own is given its parent's.
  return map?.mediations.context === context ? map.mappings : [];
}

function hasWiring(context: Context): boolean {
  const { commands, children } = context;
  return (
    commands.mappings.length > 0 || mediatorMappings(context).length > 0 || [...children].some(hasWiring)
  );
}
