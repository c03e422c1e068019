import { captureAsyncContext, inAsyncContext, type Around, type AsyncContext } from '../operators/index.js';
import type { Runtime } from './runtime.js';
import type { StepLog } from './step-log.js';
import type { StepWrapper } from './step-wrapper.js';

/** What a run hands down to its steps. They share one, until one of them changes something for its own. */
export class Inherited {
  constructor(
    readonly runtime: Runtime,
    /** Outermost first. */
    readonly wrappers: readonly StepWrapper[] | undefined,
    /** That of the nearest transaction. */
    readonly log: StepLog | undefined,
    private readonly asyncContext: AsyncContext | undefined,
    /** Stands in for the async context where there is none to capture it. */
    private readonly around: Around | undefined,
  ) {}

  /** For a run that is being accepted now. It keeps the caller's context. */
  static fromCaller(runtime: Runtime): Inherited {
    return new Inherited(runtime, runtime.wrappers, undefined, captureAsyncContext(), undefined);
  }

  /** Whether a native promise restores all that `enter` does. */
  get isKeptByPromises(): boolean {
    return this.around === undefined;
  }

  /** Runs work in the caller's context. */
  enter(work: () => void): void {
    if (this.around) this.around(work);
    else inAsyncContext(this.asyncContext, work);
  }

  with(changes: Partial<Pick<Inherited, 'wrappers' | 'log'>>): Inherited {
    const { wrappers, log } = { wrappers: this.wrappers, log: this.log, ...changes };
    return new Inherited(this.runtime, wrappers, log, this.asyncContext, this.around);
  }

  /** The same, in the context that `around` makes of the current one. */
  inside(around: Around): Inherited {
    const { runtime, wrappers, log } = this;
    if (!this.asyncContext)
      return new Inherited(runtime, wrappers, log, undefined, (work) => this.enter(() => around(work)));
    let context: AsyncContext | undefined;
    around(() => (context = captureAsyncContext()));
    return new Inherited(runtime, wrappers, log, context, undefined);
  }
}
