import { defer, Observable } from 'rxjs';
import { nameOf } from '../injector/index.js';
import {
  CommandRun,
  SAME_PAYLOAD,
  SHAPE,
  StepObservable,
  type Plan,
  type Run,
  type Shape,
} from '../run/index.js';
import type { Macro } from './step-types.js';

/** Makes the command class of a combinator. Its types are the combinator's to vouch for. */
export function macroClass<P, R>(
  shape: Shape,
  body: (payload: unknown, run: CommandRun) => Observable<unknown>,
): Macro<P, R> {
  const type = class {
    static readonly name = shape.kind;
    static readonly [SHAPE] = shape;

    execute(payload: P, run: Run): Observable<R> {
      const isOverridden: boolean = this.execute !== type.prototype.execute;
      return stepsOf(this, run, isOverridden, body, payload) as Observable<R>;
    }
  };
  return type;
}

/** What a macro's `execute` returns. If a subclass's own `execute` drops it, the run fails and says so. */
export function stepsOf<P>(
  macro: object,
  run: Run | undefined,
  isOverridden: boolean,
  body: (payload: P, run: CommandRun) => Observable<unknown>,
  payload: P,
): Observable<unknown> {
  if (!(run instanceof CommandRun)) {
    const advice = isOverridden
      ? 'In its own execute(...args), return super.execute(...args).'
      : 'Map it, or use context.execute().';
    throw new TypeError(`${nameOf(macro)} is a macro, which needs a run. ${advice}`);
  }
  run.expectSteps();
  if (!isOverridden) return body(payload, run);

  let wasSubscribed = false;
  const drop = () =>
    new TypeError(`${nameOf(macro)} ran no step. Its execute() must return super.execute(…).`);
  if (run.stopReason === 'succeeded') run.report(drop());
  run.cleanUpWith(() => {
    if (!wasSubscribed && run.stopReason === 'succeeded' && run.heldValue === undefined) throw drop();
  });
  const steps = body(payload, run);
  return defer(() => ((wasSubscribed = true), steps));
}

/** The one step of a macro that only wraps another command. Its progress passes through. */
export function onlyStep(run: CommandRun, plan: Plan): Observable<unknown> {
  const { onProgress, ready } = run.observer;
  return new Observable((subscriber) =>
    new StepObservable(run, plan, SAME_PAYLOAD, 0, onProgress && run.progress, ready).subscribe(subscriber),
  );
}
