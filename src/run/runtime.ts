import { Subject, type Observable } from 'rxjs';
import { nameOf, type Class, type Injector } from '../injector/index.js';
import { captureAsyncContext, Changes, inAsyncContext, LinkedList, type Around } from '../operators/index.js';
import type { Listener, SignalOwner } from '../signals/index.js';
import type { CommandRun } from './command-run.js';
import type { StepWrapper } from './step-wrapper.js';
import { Tracer, type TraceNode } from './tracer.js';
import { UndosUnderWay } from './undos-under-way.js';

/** A failure that no caller was there to take. */
export interface Failure {
  /** The original error. */
  readonly error: unknown;
  /** Where it happened, such as `PlaceOrder → Checkout → ChargeCard`. */
  readonly source: string;
  /** What was dispatched or executed. */
  readonly payload: unknown;
}

/** Wraps a run, once its guards approve. Subscribing to `next()` runs the command. */
export type CommandInterceptor = (
  run: { readonly command: Class; readonly payload: unknown },
  next: () => Observable<unknown>,
) => Observable<unknown>;

/** How far `destroy` has come. Transactions are refused before other runs, since their undo needs the context. */
type Stage = 'open' | 'destroying' | 'refusing transactions' | 'closed';

/** What runs need of their context: its injector, its interceptors, and somewhere to count and report. */
export class Runtime implements SignalOwner {
  readonly tracer: Tracer;
  readonly undosUnderWay: UndosUnderWay;
  readonly errors = new Subject<Failure>();
  /** The mapped and executed runs that have not ended, oldest first. */
  readonly runs = new LinkedList<CommandRun>();
  /** Told whenever work starts, queues or ends, here or in a descendant. */
  readonly changes = new Changes();
  /** `destroy` awaits these before it cancels any run. */
  readonly beforeCancelling = new Set<() => unknown>();
  /** Called when the context is destroyed, after its mappings go and before its injector does. */
  readonly finalizers = new Set<() => void>();
  /** Surrounds each dispatch and `execute`, for a framework that would track what they read. Children inherit it. */
  aroundDispatch: Around | undefined;
  /** Surrounds the start of each run `inBackground`. Children inherit it. */
  aroundBackground: Around | undefined;
  /** Takes a failure that no `errors$` has a subscriber for, in place of the console. Children inherit it. */
  onUnhandled: ((error: unknown) => void) | undefined;
  /** Picks out the failures that a test brought about. Only a subscriber of `errors$` hears of those. */
  isExpected: ((error: unknown) => boolean) | undefined;
  #interceptors: readonly CommandInterceptor[] = [];
  #wrappers: readonly StepWrapper[] | undefined;
  #work = 0;
  #stage: Stage = 'open';

  constructor(
    readonly injector: Injector,
    readonly parent: Runtime | undefined,
  ) {
    this.tracer = parent?.tracer ?? new Tracer();
    this.undosUnderWay = new UndosUnderWay(parent?.undosUnderWay);
    this.aroundDispatch = parent?.aroundDispatch;
    this.aroundBackground = parent?.aroundBackground;
    this.onUnhandled = parent?.onUnhandled;
  }

  /** Outermost first. */
  get interceptors(): readonly CommandInterceptor[] {
    const inherited = this.parent?.interceptors;
    return inherited?.length ? [...inherited, ...this.#interceptors] : this.#interceptors;
  }

  /** Outermost first, and `undefined` if there are none. */
  get wrappers(): readonly StepWrapper[] | undefined {
    const inherited = this.parent?.wrappers;
    return inherited && this.#wrappers ? [...inherited, ...this.#wrappers] : (inherited ?? this.#wrappers);
  }

  /** How much work `idle` waits for, here and in descendants. */
  get work(): number {
    return this.#work;
  }

  get isBeingDestroyed(): boolean {
    return this.#stage !== 'open' || this.parent?.isBeingDestroyed === true;
  }

  get refusesTransactions(): boolean {
    return this.#stage === 'refusing transactions' && !this.undosUnderWay.current;
  }

  /** Whether the context is past taking new runs. */
  get closed(): boolean {
    return this.#stage === 'closed';
  }

  moveTo(stage: Stage): void {
    this.#stage = stage;
  }

  assertOpen(action: string): void {
    if (this.closed) throw new Error(`Cannot ${action}: the context is destroyed.`);
  }

  /** Returns its remover. */
  addInterceptor(interceptor: CommandInterceptor): () => void {
    // A function of its own, so that each remover takes out only what its call added.
    const added: CommandInterceptor = (run, next) => interceptor(run, next);
    this.#interceptors = [...this.#interceptors, added];
    return () => void (this.#interceptors = this.#interceptors.filter((each) => each !== added));
  }

  /** Wraps the runs that this context and its descendants accept from now on. Returns its remover. */
  addWrapper(wrapper: StepWrapper): () => void {
    this.#wrappers = [...(this.#wrappers ?? []), wrapper];
    return () => {
      const left = this.#wrappers?.filter((each) => each !== wrapper);
      this.#wrappers = left?.length ? left : undefined;
    };
  }

  forgetInterceptors(): void {
    this.#interceptors = [];
  }

  countWork(change: number): void {
    this.#work += change;
    this.parent?.countWork(change);
    this.changes.notify();
  }

  /** Makes `idle` and `destroy` wait, as for a rollback, until the returned function is called. */
  keepAlive(): () => void {
    const finish = this.undosUnderWay.start();
    this.countWork(1);
    return () => {
      finish();
      this.countWork(-1);
    };
  }

  captureCaller(): Around {
    const [context, { current }] = [captureAsyncContext(), this.undosUnderWay];
    return (work) => inAsyncContext(context, () => this.undosUnderWay.during(current, work));
  }

  report(error: unknown, source: string, payload: unknown, onUnhandled = this.onUnhandled): void {
    if (this.isExpected?.(error)) onUnhandled = () => {};
    if (this.errors.observed) this.errors.next({ error, source, payload });
    else if (this.parent) this.parent.report(error, source, payload, onUnhandled);
    else if (onUnhandled) onUnhandled(error);
    else console.error('%s failed:', source, error);
  }

  /** Runs an object's `@preDestroy`, and reports what goes wrong. */
  destroy(instance: object): void {
    this.injector.builder.destroy(instance, (error) => this.report(error, nameOf(instance), undefined));
  }

  traceRun(command: Class, payload: unknown, cause: TraceNode | undefined): TraceNode | undefined {
    return this.tracer.recorder?.open([this], nameOf(command), payload, cause);
  }

  dispatched(trigger: object, payload: unknown, listeners: readonly Listener[]): TraceNode | undefined {
    const { recorder, current } = this.tracer;
    if (!recorder) return undefined;
    // Every context that has a part in the dispatch gets to see it.
    const mapped = listeners.map(({ runtime }) => runtime as Runtime);
    const runtimes = new Set([this, ...mapped, ...(current?.runtimes ?? [])]);
    const node = recorder.open([...runtimes], nameOf(trigger), payload, current);
    node.mark('dispatched');
    return node;
  }
}
