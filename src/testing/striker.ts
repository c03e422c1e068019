import { lastValueFrom } from 'rxjs';
import { durableRunOf, type DurableRunControl } from '../durable/replay/durable-run-of.js';
import { nameOf } from '../injector/index.js';
import { isThenable, toObservable } from '../operators/index.js';
import type { CommandRun, StepWrapper, UndoCall } from '../run/index.js';
import { losing, whenStarted } from './answers.js';
import { Executions, type Execution } from './execution.js';
import { InjectedFault } from './faults.js';
import type { StepStrike, Strike } from './strikes.js';

/** Notes the executions of one trial, and brings its fault about. */
export class Striker implements StepWrapper {
  readonly executions = new Executions();
  readonly #strike: Strike | undefined;
  /** The promises of the steps of each durable run, which no crash can stop in a process that lives on. */
  readonly #promises = new Map<DurableRunControl, PromiseLike<unknown>[]>();
  /** The strike's target, as it is in this trial. */
  #target: Execution | undefined;
  #struck: Strike | undefined;
  #isOver = false;

  constructor(strike: Strike | undefined) {
    this.#strike = strike;
  }

  /** What it has done: its strike, only the cause of that, or nothing. */
  get struck(): Strike | undefined {
    return this.#struck;
  }

  end(): void {
    this.#isOver = true;
    this.executions.noteOutcomes();
  }

  execute(run: CommandRun, proceed: () => unknown): unknown {
    const execution = this.#isOver ? undefined : this.executions.add(run);
    if (!execution) return proceed();
    const strike = this.#strike;
    if (!strike) return execution.watch(proceed());

    if (execution.id === strike.target.id) this.#target = execution;
    const first = 'cause' in strike ? strike.cause : strike;
    if (execution.id !== first.target.id) return this.#keep(execution, proceed());
    this.#struck = first;
    return this.#apply(first, execution, proceed);
  }

  undo(call: UndoCall, proceed: () => unknown): unknown {
    const [strike, target] = [this.#strike, this.#target];
    const isDue =
      strike?.kind === (call.isPartial ? 'crash in undoPartial' : 'crash in undo') && this.#struck !== strike;
    if (!isDue || !target || this.#isOver) return proceed();
    const durable = durableRunOf(call)?.control;
    const isTarget =
      durable?.id === target.durable?.id &&
      call.position.path === target.run.position.path &&
      nameOf(call.command) === target.name;
    if (!durable || !isTarget) return proceed();
    this.#struck = strike;
    return this.#crash(durable, proceed, false);
  }

  #apply({ kind, target }: StepStrike, { durable, root }: Execution, proceed: () => unknown): unknown {
    if (kind === 'fail') {
      const fault = new InjectedFault(`explore made ${target.name} fail.`);
      // As late as the real answer, so that the steps beside it have begun too.
      if (target.isAsync) return Promise.reject(fault);
      throw fault;
    }
    if (kind === 'cancel')
      return whenStarted(proceed(), () => (durable ? durable.cancel() : root.stop('cancelled')));
    if (durable && kind !== 'lose') return this.#crash(durable, proceed, kind === 'crash and cancel');
    return losing(proceed(), new InjectedFault(`explore lost the answer of ${target.name}.`));
  }

  /** The work runs to its end, and nobody ever hears how that went. */
  #crash(durable: DurableRunControl, work: () => unknown, isCancelled: boolean): Promise<never> {
    const crash = () =>
      durable.crash({ isCancelled, until: Promise.allSettled(this.#promises.get(durable) ?? []) });
    (async () => lastValueFrom(toObservable(work())))().then(crash, crash);
    return new Promise(() => {});
  }

  #keep({ durable }: Execution, answer: unknown): unknown {
    // No other thenable, whose `then` may start the work again.
    const isPromise = isThenable(answer) && Symbol.toStringTag in answer;
    if (durable && isPromise && !this.#promises.get(durable)?.push(answer))
      this.#promises.set(durable, [answer]);
    return answer;
  }
}
