import { Subject, type Observable } from 'rxjs';
import { nameOf, type Class, type Injector } from '../injector/index.js';
import { Changes, LinkedList } from '../operators/index.js';
import type { Listener, Witness } from '../signals/index.js';
import { Tracer, type Scope, type Track } from './tracer.js';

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

/** A mapped or executed run that has not ended, as its context sees it. */
export interface Accepted {
  readonly mapping: object | undefined;
  readonly waiting: boolean;
  /** Its outcome is known, but it has more to do, such as a rollback. */
  readonly stopping: boolean;
  /** It arrived during a rollback or an undo, which may be waiting for it. */
  readonly mayServeUndo: boolean;
  stop(outcome: 'cancelled' | 'dropped' | 'unmapped'): void;
}

/** What runs need of their context: its injector, its interceptors, and somewhere to count and report. */
export class Runtime implements Witness, Scope {
  readonly tracer: Tracer;
  readonly errors = new Subject<Failure>();
  readonly runs = new LinkedList<Accepted>();
  /** Told whenever work starts or ends, here or in a descendant. */
  readonly changes = new Changes();
  /** Called when the context is destroyed, after its mappings go and before its injector does. */
  readonly finalizers = new Set<() => void>();
  ownInterceptors: readonly CommandInterceptor[] = [];
  /** How much work `idle` waits for, here and in descendants. */
  work = 0;
  /** Set once the context is past taking new runs. */
  closed = false;
  /** Surrounds each dispatch and `execute`, for a framework that would track what they read. Children inherit it. */
  aroundDispatch: ((work: () => void) => void) | undefined;
  /** Takes a failure that no `errors$` has a subscriber for, in place of the console. Children inherit it. */
  onUnhandled: ((error: unknown) => void) | undefined;
  #holds = 0;

  constructor(
    readonly injector: Injector,
    readonly parent: Runtime | undefined,
  ) {
    this.tracer = parent?.tracer ?? new Tracer();
    this.aroundDispatch = parent?.aroundDispatch;
    this.onUnhandled = parent?.onUnhandled;
  }

  /** Outermost first. */
  get interceptors(): readonly CommandInterceptor[] {
    const inherited = this.parent?.interceptors;
    return inherited?.length ? [...inherited, ...this.ownInterceptors] : this.ownInterceptors;
  }

  /** Whether a `hold` is in force. */
  get isHeld(): boolean {
    return this.#holds > 0;
  }

  /** Whether `destroy` has anything to wait for. */
  get stopping(): boolean {
    return this.isHeld || this.runs.toArray().some((run) => run.stopping);
  }

  assertOpen(action: string): void {
    if (this.closed) throw new Error(`Cannot ${action}: the context is destroyed.`);
  }

  count(change: number): void {
    this.work += change;
    this.parent?.count(change);
    this.changes.notify();
  }

  /** Makes `idle` and `destroy` wait until the returned function is called. */
  hold(): () => void {
    this.#holds++;
    this.count(1);
    return () => {
      this.#holds--;
      this.count(-1);
    };
  }

  report(error: unknown, source: string, payload: unknown, onUnhandled = this.onUnhandled): void {
    if (this.errors.observed) this.errors.next({ error, source, payload });
    else if (this.parent) this.parent.report(error, source, payload, onUnhandled);
    else if (onUnhandled) onUnhandled(error);
    else console.error('%s failed:', source, error);
  }

  /** Runs an object's `@preDestroy`, and reports what goes wrong. */
  destroy(instance: object): void {
    this.injector.builder.destroy(instance, (error) => this.report(error, nameOf(instance), undefined));
  }

  dispatched(trigger: object, payload: unknown, listeners: readonly Listener[]): Track | undefined {
    const { recorder, current } = this.tracer;
    if (!recorder) return undefined;
    // Every context that has a part in the dispatch gets to see it.
    const scopes = new Set([
      this,
      ...listeners.map(({ runtime }) => runtime as Runtime),
      ...(current?.scopes ?? []),
    ]);
    const track = recorder.open([...scopes], nameOf(trigger), payload, current);
    track.mark('dispatched');
    return track;
  }
}

/** Stops runs newest first, or stopping an active one would start one that waits behind it. */
export function stopAll(runs: Accepted[], outcome: Parameters<Accepted['stop']>[0]): void {
  for (const run of runs.reverse()) run.stop(outcome);
}
