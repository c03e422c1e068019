// The order of every run, whether a mapping, a macro or `context.execute` started it:
// guards, build, hooks, execute, outcome.
import { buildsAnew, InjectionError, LocalValues } from '../injector/index.js';
import { attempts } from './attempts.js';
import { pathOf } from './fault.js';
import { follow } from './follow.js';
import { callHooks, firstToDeny } from './guards.js';
import { invoke } from './invoke.js';
import type { RunState } from './run-state.js';

/** Asks the guards. If the answer is no, the run has ended. */
export function approve(run: RunState): boolean {
  const { runtime, plan, payload, locals } = run;
  if (plan.guards.length === 0) return true;
  try {
    run.guard = firstToDeny(plan.guards, runtime.injector, payload, locals);
  } catch (error) {
    run.fail(InjectionError.via(error, ...pathOf(run)));
  }
  if (run.guard !== undefined) run.settle('denied');
  return !run.outcome;
}

/** Starts a run that its guards have approved. */
export function begin(run: RunState): void {
  if (run.outcome) return;
  if (!run.isAttempt) run.track?.mark('started');
  const { tracer } = run.runtime;
  const outer = tracer.current;
  tracer.current = run.track;
  // Even if it is cancelled from inside, a run does not end while its command is on the stack.
  run.hold();
  try {
    const interceptors = run.parent ? undefined : run.runtime.interceptors;
    if (interceptors?.length || run.plan.operators.length > 0)
      follow(run, attempts(run, interceptors ?? [], begin));
    else execute(run);
  } catch (error) {
    run.fail(error);
  }
  tracer.current = outer;
  run.release();
}

function execute(run: RunState): void {
  if (run.outcome) return;
  const command = build(run);
  if (run.plan.hooks.length > 0) hook(run, command);
  if (!run.outcome) follow(run, invoke(run, command));
}

function build(run: RunState): object {
  const { runtime, plan, locals } = run;
  const { injector } = runtime;
  const provider = injector.providerOf(plan.command, undefined);
  let command: object;
  let mustDestroy: boolean;
  try {
    if (provider) {
      command = provider.provide(injector, locals) as object;
      mustDestroy = buildsAnew(provider);
    } else {
      plan.recipe ??= injector.builder.recipeOf(plan.command);
      command = injector.builder.follow(plan.recipe, locals) as object;
      mustDestroy = plan.recipe.preDestroy.length > 0;
    }
  } catch (error) {
    throw InjectionError.via(error, ...pathOf(run).slice(0, -1));
  }
  if (run.journal) run.entry = run.journal.open(run, command, mustDestroy);
  else if (mustDestroy) run.owned = command;
  return command;
}

function hook(run: RunState, command: object): void {
  const { runtime, plan, payload } = run;
  const locals = new LocalValues([{ value: command }, { value: command, id: plan.command }], run.locals);
  try {
    callHooks(plan.hooks, runtime.injector, payload, locals, (error) => run.report(error));
  } catch (error) {
    throw InjectionError.via(error, ...pathOf(run));
  }
}
