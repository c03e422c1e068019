import type { Context, Extension } from '../context/index.js';
import { misuse } from '../injector/index.js';
import { toPlan } from '../macros/index.js';
import { checkPlan } from '../run/index.js';
import { Coordinator } from './coordinator.js';
import { DurableRuns } from './durable-runs.js';
import type { DurableEngine } from './engine.js';
import { settingsOf, type DurabilityOptions, type Settings } from './options.js';
import { checkWorkflow } from './replay/index.js';

const installed = new WeakSet<Context>();

/**
 * The extension that stores a context's durable runs and works on them. `initialize` opens the engine and
 * resumes what is unfinished, and `destroy` hands it over.
 *
 * @example
 * const context = new Context().install(durability(sqliteEngine('shop.db'), { workflows: [Checkout] }));
 * await context.initialize();
 */
export function durability(engine: DurableEngine, options: DurabilityOptions): Extension {
  if (typeof engine?.open !== 'function')
    throw misuse('durability()', "an engine first, such as sqliteEngine('runs.db')", engine);
  const settings = settingsOf(options);
  return { extend: (context) => install(context, engine, settings) };
}

function install(context: Context, engine: DurableEngine, settings: Settings): void {
  if (installed.has(context))
    throw new Error(
      'This context has durability already. List every workflow there, or use a child context.',
    );
  const coordinator = new Coordinator(context, engine, settings);
  const { all } = settings.workflows;
  const checkWorkflows = () => all.forEach(({ name, command }) => checkWorkflow(name, command));

  // It may come late, once the app knows who has signed in.
  if (context.state !== 'uninitialized' && context.state !== 'initializing') checkWorkflows();
  else context.before('initialize', () => (checkWorkflows(), coordinator.connect()));

  installed.add(context);
  context.injector.map(DurableRuns).toValue(new DurableRuns(coordinator));
  // A workflow that is only started, or only resumed, is in no mapping.
  context.verifiers.push((check, site) => {
    for (const { name, command } of all)
      checkPlan(check, toPlan(command, 'durable()'), { ...site, path: [name] });
  });
  context.runtime.beforeCancelling.add(() => coordinator.stopWork());
  context.onDispose(() => coordinator.close());
  context.after('initialize', () => coordinator.beginWork());
}
