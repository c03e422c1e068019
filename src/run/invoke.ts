import { nameOf, type Class } from '../injector/index.js';
import { PayloadLocals } from './locals.js';
import type { RunState } from './run-state.js';
import { taggedMethod, taggedValues } from './tags.js';

/** The key of a method through which a command decides when its call is over, as an `AsyncCommand` does. */
export const AROUND_EXECUTE = Symbol('around execute');

type Instance = Record<PropertyKey, ((...args: unknown[]) => unknown) | undefined>;

/** Calls the command's method, and returns what it returns. */
export function invoke(run: RunState, command: object): unknown {
  const instance = command as Instance;
  if (!instance[AROUND_EXECUTE]) return call(run, instance);
  return instance[AROUND_EXECUTE](call.bind(undefined, run, instance), run);
}

function call(run: RunState, instance: Instance): unknown {
  const { plan, payload, locals } = run;
  const execute = plan.method === undefined && instance.execute;
  if (typeof execute === 'function') return execute.call(instance, payload, run);
  const key = plan.method ?? taggedMethod(instance);
  const method = key === undefined ? undefined : instance[key];
  if (typeof method !== 'function') throw noMethod(plan.command, key);
  const tagged = locals instanceof PayloadLocals ? locals.tagged : taggedValues(payload);
  return method.apply(instance, tagged ?? [payload]);
}

export function noMethod(command: Class, key: PropertyKey | undefined): TypeError {
  return new TypeError(
    key === undefined
      ? `${nameOf(command)} has no method to call. Add execute(), mark one with @execute(), or name one with withExecuteMethod().`
      : `${nameOf(command)} has no method ${String(key)}() to call. Check withExecuteMethod().`,
  );
}
