import { ContextStarted, type Context, type Extension } from '../context/index.js';
import { nameOf } from '../injector/index.js';
import { formatTrace } from '../inspect/format-trace.js';
import type { TraceEvent } from '../inspect/trace-event.js';
import { trace } from '../inspect/trace.js';
import type { Runtime } from '../run/index.js';
import { LimitError } from '../signals/index.js';
import type { Executions } from './execution.js';
import { stemsFromFault } from './faults.js';
import { Striker } from './striker.js';
import type { Strike } from './strikes.js';
import { endsWithin } from './time-limit.js';

/** Sets up an app with `faults` installed, uses it, and throws if it has ended up wrong. */
export type Scenario = (faults: Extension) => unknown;

/** How one trial went. */
export interface TrialResult {
  readonly wasInstalled: boolean;
  readonly executions: Executions;
  readonly struck: Strike | undefined;
  readonly failure: { error: unknown; isTimeout?: true } | undefined;
  readonly trace: () => string;
}

/** Whatever made a trial hang is likely to hold up `destroy` too. */
const WAIT_AFTER_TIMEOUT = 100;

/** Runs the scenario once, and destroys its contexts. */
export async function runTrial(
  scenario: Scenario,
  strike: Strike | undefined,
  timeout: number,
): Promise<TrialResult> {
  const striker = new Striker(strike);
  const contexts = new TrialContexts(striker);
  let failure: TrialResult['failure'];
  const attempt = async (work: () => unknown, ms: number, tooLate: string) => {
    let thrown: TrialResult['failure'];
    const done = new Promise((resolve) => resolve(work())).catch((error: unknown) => (thrown = { error }));
    const hasEnded = await endsWithin(ms, done);
    failure ??= hasEnded ? thrown : { error: new LimitError(`${tooLate} within ${ms} ms.`), isTimeout: true };
  };

  await attempt(
    () => scenario({ extend: (context) => contexts.add(context) }),
    timeout,
    'The scenario did not end',
  );
  striker.end();
  const traces = contexts.close();
  const wait = failure?.isTimeout ? Math.min(timeout, WAIT_AFTER_TIMEOUT) : timeout;
  await attempt(() => contexts.destroy(), wait, 'Its context was not destroyed');

  return {
    wasInstalled: traces.length > 0,
    executions: striker.executions,
    struck: striker.struck,
    failure,
    trace: () =>
      traces
        .map((events) => formatTrace(withoutIdleStart(events), { durations: false }))
        .filter(Boolean)
        .join('\n'),
  };
}

/** The contexts that one trial's `faults` is installed in. */
class TrialContexts {
  readonly #striker: Striker;
  readonly #installed = new Map<Context, { events: TraceEvent[]; unwrap: () => void; untrace: () => void }>();
  #isClosed = false;

  constructor(striker: Striker) {
    this.#striker = striker;
  }

  add(context: Context): void {
    if (this.#isClosed)
      throw new Error('The trial that these faults belong to is over. Use those that the scenario is given.');
    const { runtime } = context;
    // A context covers its children, which must not be struck or traced twice.
    for (const [other, { unwrap, untrace }] of this.#installed) {
      if (isWithin(runtime, other.runtime)) return;
      if (!isWithin(other.runtime, runtime)) continue;
      unwrap();
      untrace();
    }
    const events: TraceEvent[] = [];
    const tracing = trace(context).subscribe((event) => events.push(event));
    runtime.isExpected = stemsFromFault;
    this.#installed.set(context, {
      events,
      unwrap: runtime.addWrapper(this.#striker),
      untrace: () => tracing.unsubscribe(),
    });
  }

  /** Gives each context's events, which `destroy` adds nothing to. */
  close(): TraceEvent[][] {
    this.#isClosed = true;
    return [...this.#installed.values()].map(({ events, untrace }) => (untrace(), events));
  }

  async destroy(): Promise<void> {
    await Promise.all([...this.#installed.keys()].reverse().map((context) => context.destroy()));
  }
}

/** Every context announces its start, which is only noise if it set nothing off. */
function withoutIdleStart(events: readonly TraceEvent[]): TraceEvent[] {
  const causes = new Set(events.map(({ cause }) => cause));
  return events.filter(({ id, name }) => name !== nameOf(ContextStarted) || causes.has(id));
}

function isWithin(runtime: Runtime | undefined, ancestor: Runtime): boolean {
  return runtime !== undefined && (runtime === ancestor || isWithin(runtime.parent, ancestor));
}
