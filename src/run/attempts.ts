import {
  defer,
  filter,
  isObservable,
  map,
  mergeMap,
  Observable,
  of,
  Subject,
  take,
  type Subscriber,
} from 'rxjs';
import { describe, nameOf } from '../injector/index.js';
import { flatten, within } from '../operators/index.js';
import { LimitError, NoResultError, type Outcome } from '../signals/index.js';
import type { Progress, Ready } from '../task/index.js';
import { CommandRun } from './command-run.js';
import type { RunFailure } from './failure.js';
import type { Plan } from './plan.js';
import type { RunObserver } from './run-observer.js';
import type { CommandInterceptor } from './runtime.js';

const MAX_NESTED = 100;
const MAX_IN_A_ROW = 100_000;

/**
 * Wraps a run in its operators and interceptors. Each subscription that reaches the middle is an attempt:
 * a run of its own, with a new command and its own `abortSignal`.
 */
export function attempts(
  run: CommandRun,
  interceptors: readonly CommandInterceptor[],
  perform: (attempt: CommandRun) => void,
): Observable<unknown> {
  const { plan, payload } = run;
  const all = new Attempts(run, perform);
  let source = new Observable<unknown>((subscriber) => all.start(subscriber));
  for (const operator of plan.operators) source = checked(operator(all.layer(source)), 'An operator');
  source = interceptors.reduceRight((inner, intercept) => {
    const next = () => all.layer(inner);
    return defer(() => checked(intercept({ command: plan.command, payload }, next), 'An interceptor'));
  }, source);
  // A fallback's values wait too, or the next step of a pipeline would start on work that is half undone.
  return all.outermost(source).pipe(
    flatten((value) => all.afterRollback(of(value)), 1),
    map(({ value }) => value),
  );
}

function checked(result: unknown, who: string): Observable<unknown> {
  if (isObservable(result)) return result;
  throw new TypeError(`${who} must return an Observable, but returned ${describe(result)}.`);
}

/** The attempts of one run. */
class Attempts {
  readonly #run: CommandRun;
  readonly #plan: Plan;
  readonly #perform: (attempt: CommandRun) => void;
  readonly #ended = new Subject<void>();
  readonly #stopped = new Subject<never>();
  #started = 0;
  #succeeded = 0;
  #isSubscribing = false;
  /** Attempts that wait for the stack to unwind. It exists while there is a loop below to start them. */
  #postponed: (() => void)[] | undefined;

  constructor(run: CommandRun, perform: (attempt: CommandRun) => void) {
    this.#run = run;
    this.#plan = { ...run.plan, operators: [], payloads: [], input: undefined };
    this.#perform = perform;
    run.expectSteps();
    // The run has unsubscribed, but an interceptor may await `next()` by itself, and has a `finally` to reach.
    run.cleanUpWith(() => this.#stopped.complete());
  }

  outermost(source: Observable<unknown>): Observable<unknown> {
    return new Observable((subscriber) =>
      this.#flat(() => {
        this.#isSubscribing = true;
        source.subscribe(subscriber);
        this.#isSubscribing = false;
      }),
    );
  }

  /** What an operator or an interceptor gets as its source. */
  layer(source: Observable<unknown>): Observable<unknown> {
    let { inherited } = this.#run;
    return new Observable((subscriber) => {
      if (this.#run.stopReason) return this.#refuse(subscriber);
      // Outermost first, so that no operator inside can retry or recover from it.
      subscriber.add(this.#stopped.subscribe({ complete: () => this.#refuse(subscriber) }));
      // A context that an interceptor sets as it starts is meant for the command. A later one may be a stranger's.
      if (this.#isSubscribing) inherited = inherited.inside((work) => work());
      const inCallerContext = within((work) => inherited.enter(work));
      // Around every operator, so that the clock of a `timeout` inside a `retry` starts after the rollback.
      return this.afterRollback(source.pipe(inCallerContext)).subscribe(subscriber);
    });
  }

  afterRollback(source: Observable<unknown>): Observable<unknown> {
    const { steps } = this.#run;
    if (!steps.anyStopping) return source;
    return this.#ended.pipe(
      filter(() => !steps.anyStopping),
      take(1),
      mergeMap(() => source),
    );
  }

  start(subscriber: Subscriber<unknown>): void {
    const run = this.#run;
    // A retry has passed over these, and the run may go on for ever.
    if (!run.stopReason) run.steps.reportFailures();
    this.#inTurn(() => {
      if (subscriber.closed) return;
      if (!run.admitStep()) return;
      const index = this.#succeeded > 0 ? `r${this.#succeeded}` : undefined;
      const attempt = new Attempt(run, this.#plan, subscriber, index, (outcome, tell) => {
        if (outcome === 'succeeded') this.#succeeded++;
        this.#flat(tell);
        this.#ended.next();
      });
      subscriber.add(() => attempt.run.stop('cancelled'));
      // It keeps the context that it starts in, which may be an interceptor's.
      attempt.run.surround((work) => work());
      this.#perform(attempt.run);
    });
  }

  #refuse(subscriber: Subscriber<unknown>): void {
    this.#flat(() => this.#inTurn(() => subscriber.error(cancellationOf(this.#run))));
  }

  #inTurn(start: () => void): void {
    if (++this.#started > MAX_NESTED && this.#postponed) this.#postponed.push(start);
    else start();
  }

  /** RxJS's `retry` and `repeat` take stack for each attempt that ends at once, so later ones start from a loop. */
  #flat(work: () => void): void {
    if (this.#postponed) return work();
    const postponed: (() => void)[] = (this.#postponed = [work]);
    try {
      for (let count = 0, next = postponed.shift(); next; next = postponed.shift()) {
        if (count++ < MAX_IN_A_ROW) next();
        else this.#run.fail(tooMany(this.#run));
      }
    } finally {
      this.#postponed = undefined;
    }
  }
}

class Attempt implements RunObserver {
  readonly isAttempt = true;
  readonly run: CommandRun;
  readonly onProgress: ((progress: Progress) => void) | undefined;
  readonly ready: Ready | undefined;

  constructor(
    private readonly parent: CommandRun,
    plan: Plan,
    private readonly subscriber: Subscriber<unknown>,
    readonly index: string | undefined,
    private readonly onEnded: (outcome: Outcome, tell: () => void) => void,
  ) {
    this.run = new CommandRun(
      plan,
      parent.payload,
      parent.locals,
      this,
      parent,
      parent.trace,
      parent.inherited,
    );
    this.onProgress = parent.observer.onProgress && parent.progress;
    this.ready = parent.observer.ready;
  }

  next(value: unknown): void {
    this.subscriber.next(value);
  }

  ended(outcome: Outcome, failure: RunFailure | undefined): void {
    this.onEnded(outcome, () => this.#tell(outcome, failure));
  }

  #tell(outcome: Outcome, failure: RunFailure | undefined): void {
    const { parent, subscriber } = this;
    // As for a step: one that is cancelled by itself leaves the run no way to succeed.
    if (outcome === 'cancelled' && !subscriber.closed) parent.stop('cancelled');
    if (!parent.stopReason) this.run.emitHeldValue();
    if (parent.stopReason) {
      if (failure) parent.steps.keepUnreported(failure);
    } else if (!failure) {
      subscriber.complete();
    } else if (subscriber.closed) {
      failure.report();
    } else {
      parent.steps.noteFailure(failure);
      subscriber.error(failure.error);
    }
  }
}

function cancellationOf(run: CommandRun): NoResultError {
  return new NoResultError(nameOf(run.plan.command), 'cancelled');
}

function tooMany(run: CommandRun): LimitError {
  return new LimitError(
    `${nameOf(run.plan.command)} was attempted 100,000 times in a row without waiting. Give its retry or repeat a count or a delay.`,
  );
}
