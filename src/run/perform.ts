// The order of every run, whether a mapping, a macro or `context.execute` started it.
import type { Observable } from 'rxjs';
import { buildsAnew, InjectionError, LocalValues, nameOf, type Class } from '../injector/index.js';
import { attempts } from './attempts.js';
import type { CommandRun } from './command-run.js';
import { pathOf } from './failure.js';
import { askGuards, callHooks } from './guards.js';
import { follow } from './result.js';
import { wrap } from './step-wrapper.js';
import { taggedMethod, taggedValues } from './tags.js';

type Instance = Record<PropertyKey, ((...args: unknown[]) => unknown) | undefined>;

/** Takes a run from its guards to its outcome. */
export function perform(run: CommandRun): void {
  if (run.plan.guards.length > 0) askGuards(run, performApproved);
  else performApproved(run);
}

export function performApproved(run: CommandRun): void {
  if (run.stopReason || run.observer.tryToStart?.() === false) return;
  run.moveTo('running');
  if (run.trace && !run.observer.isAttempt) traceStart(run);
  else start(run);
}

/** Build, hooks, execute, result. With operators or interceptors, each attempt goes through here again. */
function buildAndExecute(run: CommandRun): void {
  const standIn = answerOrAttempts(run);
  if (standIn) return follow(run, standIn);
  const command = build(run);
  if (run.plan.hooks.length > 0) hook(run, command);
  if (!run.stopReason) follow(run, executeThroughWrappers(run, command));
}

function traceStart(run: CommandRun): void {
  if (run.stopReason) return;
  run.trace?.mark('started');
  if (!run.trace?.around) return start(run);
  run.surround(run.trace.around);
  run.enter(() => start(run));
}

function start(run: CommandRun): void {
  if (run.stopReason) return;
  const { tracer } = run.inherited.runtime;
  const outer = tracer.current;
  tracer.current = run.trace;
  // Even if it is cancelled from inside, a run does not end while its command is on the stack.
  run.startWork();
  try {
    buildAndExecute(run);
  } catch (error) {
    run.fail(error);
  } finally {
    tracer.current = outer;
    // A synchronous run ends here.
    run.finishWork();
  }
}

/** The Observable that stands for the command, if a wrapper answers for it or operators surround it. */
function answerOrAttempts(run: CommandRun): Observable<unknown> | undefined {
  const answer = run.inherited.wrappers && answerOfWrappers(run);
  if (answer) return answer;
  const { interceptors } = run.observer;
  const hasLayers = interceptors?.length || run.plan.operators.length > 0;
  return hasLayers ? attempts(run, interceptors ?? [], performApproved) : undefined;
}

function answerOfWrappers(run: CommandRun): Observable<unknown> | undefined {
  for (const wrapper of run.inherited.wrappers ?? []) {
    const answer = wrapper.answer?.(run);
    if (answer) return answer;
  }
  return undefined;
}

/** Builds the run's command, whose `@preDestroy` is then due when the run ends. */
export function build(run: CommandRun): Instance {
  const { wrappers } = run.inherited;
  if (!wrappers) return construct(run);
  return buildThroughWrappers(run);
}

function buildThroughWrappers(run: CommandRun): Instance {
  let built: object | undefined;
  const command = wrap(run.inherited.wrappers, 'build', run, () => (built = construct(run)));
  if (command !== built) run.setCommand(command, false);
  return command as Instance;
}

function construct(run: CommandRun): Instance {
  const { plan, locals } = run;
  const { injector } = run.inherited.runtime;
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
  run.setCommand(command, mustDestroy);
  return command as Instance;
}

function hook(run: CommandRun, command: object): void {
  const { plan, payload, inherited } = run;
  const locals = new LocalValues([{ value: command }, { value: command, id: plan.command }], run.locals);
  try {
    callHooks(plan.hooks, inherited.runtime.injector, payload, locals, (error) => run.report(error));
  } catch (error) {
    throw InjectionError.via(error, ...pathOf(run));
  }
}

function executeThroughWrappers(run: CommandRun, command: Instance): unknown {
  run.record?.began();
  const { wrappers } = run.inherited;
  // `bind`, since V8 would allocate the scope of a closure on every call, needed or not.
  return wrappers
    ? wrap(wrappers, 'execute', run, executeAndAwaitCallback.bind(undefined, run, command))
    : executeAndAwaitCallback(run, command);
}

/** The key of a method through which a command decides when its call is over, as an `AsyncCommand` does. */
export const AROUND_EXECUTE = Symbol('around execute');

function executeAndAwaitCallback(run: CommandRun, command: Instance): unknown {
  if (!command.registerCompleteCallback) return callExecuteMethod(run, command);
  const work = callExecuteMethod.bind(undefined, run, command);
  const around = command[AROUND_EXECUTE] ?? run.plan.awaitCallback;
  return around ? around.call(command, work, run) : work();
}

function callExecuteMethod(run: CommandRun, command: Instance): unknown {
  const { plan, payload, locals } = run;
  const execute = plan.method === undefined && command.execute;
  if (typeof execute === 'function') return execute.call(command, payload, run);
  const key = plan.method ?? taggedMethod(command);
  const method = key === undefined ? undefined : command[key];
  if (typeof method !== 'function') throw noMethod(plan.command, key);
  return method.apply(command, ('tagged' in locals ? locals.tagged : taggedValues(payload)) ?? [payload]);
}

export function noMethod(command: Class, key: PropertyKey | undefined): TypeError {
  return new TypeError(
    key === undefined
      ? `${nameOf(command)} has no method to call. Add execute(), mark one with @execute(), or name one with withExecuteMethod().`
      : `${nameOf(command)} has no method ${String(key)}() to call. Check withExecuteMethod().`,
  );
}
