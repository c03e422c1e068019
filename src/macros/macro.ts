import { Observable } from 'rxjs';
import {
  approve,
  begin,
  RunState,
  SAME_PAYLOAD,
  SHAPE,
  StepRun,
  type Plan,
  type Run,
  type Shape,
} from '../run/index.js';
import { nameOf } from '../injector/index.js';
import { LinkedList } from '../operators/index.js';
import type { Macro } from './step-types.js';

/** A step of a macro. It goes through the same run as a mapped command. */
export class MacroStep extends StepRun {
  protected start(run: RunState): void {
    run.journal?.expect(run.plan);
    if (approve(run)) begin(run);
  }
}

/** Makes the command class of a combinator. Its types are the combinator's to vouch for. */
export function macro<P, R>(
  shape: Shape,
  body: (payload: unknown, run: RunState) => Observable<unknown>,
): Macro<P, R> {
  return class {
    static readonly name = shape.kind;
    static readonly [SHAPE] = shape;

    execute(payload: P, run: Run): Observable<R> {
      return body(payload, enter(this, run)) as Observable<R>;
    }
  };
}

/** Readies a macro's run for steps. */
export function enter(macro: object, run: Run): RunState {
  if (!(run instanceof RunState)) {
    throw new TypeError(`${nameOf(macro)} is a macro, which needs a run. Map it, or use context.execute().`);
  }
  run.steps ??= new LinkedList();
  return run;
}

/** The one step of a macro that only wraps another command. Its progress passes through. */
export function onlyStep(run: RunState, plan: Plan): Observable<unknown> {
  return new Observable((subscriber) => new MacroStep(run, plan, SAME_PAYLOAD).subscribe(subscriber));
}
