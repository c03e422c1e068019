import { lastValueFrom, type Observable } from 'rxjs';
import { assertOptions, describe, misuse } from '../injector/index.js';
import { unknownRun } from './callers.js';
import { assertKnown } from './checks.js';
import type { Coordinator } from './coordinator.js';
import type { RunName } from './engine.js';
import { randomId } from './random-id.js';
import { listRuns, type DurableRun, type RunFilter } from './run-list.js';
import { fromStored, toStored } from './stored-text.js';
import type { UnfinishedRun } from './unfinished-list.js';
import { storedNameOf, type Workflow } from './workflow.js';

type StartOptions = {
  /** More values that the run's steps can inject. They are stored with it. */
  payloads?: unknown[];
};

/**
 * Starts, awaits and manages durable runs. Inject it where `durability` is installed. Where it takes a
 * workflow, its name will do.
 */
export class DurableRuns {
  /** @internal */
  readonly coordinator: Coordinator;

  /** @internal */
  constructor(coordinator: Coordinator) {
    if (!coordinator)
      throw new TypeError('DurableRuns comes from context.install(durability(engine, { workflows })).');
    this.coordinator = coordinator;
  }

  /** Resolves to the run's id once it is stored. A name stands for the highest version that is listed. */
  start<P>(workflow: Workflow<P> | string, payload: NoInfer<P>, options?: StartOptions): Promise<string>;
  /** Starts a workflow that takes no payload. */
  start(workflow: Workflow<void> | string): Promise<string>;
  async start(workflow: unknown, payload?: unknown, options: StartOptions = {}): Promise<string> {
    const definition = this.coordinator.settings.workflows.listed(workflow, 'start()');
    assertOptions(options, 'start()', '{ payloads }');
    assertKnown(options, ['payloads'], 'start()');
    const { payloads = [] } = options;
    if (!Array.isArray(payloads)) throw misuse('start()', 'payloads to be an array', payloads);
    return this.coordinator.start({ definition, payload, payloads, defaultId: randomId });
  }

  /** Resolves to the run's result, or rejects as its caller would. An unknown id is an error. */
  async result<R>(workflow: Workflow<never, R> | string, id: string): Promise<R> {
    const outcome = this.coordinator.outcomeOf(nameOfRun(workflow, id, 'result()'));
    return (await lastValueFrom(outcome, { defaultValue: undefined })) as R;
  }

  /** Resolves once the request is stored. The run rolls back, and its callers get a `NoResultError`. */
  async cancel(workflow: Workflow<never> | string, id: string): Promise<void> {
    const name = nameOfRun(workflow, id, 'cancel()');
    if (!(await (await this.coordinator.connectFor(name)).cancel(name))) throw unknownRun(name);
  }

  /** Lets a parked run go on. It repeats only what is not done. */
  retry(workflow: Workflow<never> | string, id: string): Promise<void> {
    return this.#unpark('retry', workflow, id);
  }

  /** Ends a parked run as failed, with nothing more undone, and frees its key. */
  discard(workflow: Workflow<never> | string, id: string): Promise<void> {
    return this.#unpark('discard', workflow, id);
  }

  /** The stored runs that fit the filter, oldest first. */
  list<P = unknown>(filter: RunFilter<P> = {}): Promise<DurableRun<P>[]> {
    return listRuns(this.coordinator, filter) as Promise<DurableRun<P>[]>;
  }

  /** A workflow's unfinished runs, oldest first, from any tab or machine. It is `pending$` across a reload. */
  unfinished$<P>(workflow: Workflow<P> | string): Observable<readonly UnfinishedRun<P>[]> {
    return this.coordinator.unfinished$(storedNameOf(workflow, 'unfinished$()')) as Observable<
      UnfinishedRun<P>[]
    >;
  }

  async #unpark(action: 'retry' | 'discard', workflow: unknown, id: string): Promise<void> {
    const name = nameOfRun(workflow, id, `${action}()`);
    const connection = await this.coordinator.connectFor(name);
    if (await connection[action](name)) return;
    const run = await connection.get(name);
    if (!run) throw unknownRun(name);
    throw new Error(
      `Cannot ${action} the run '${id}' of '${fromStored(name.workflow)}': it is not parked, and its status is '${run.status}'.`,
    );
  }
}

function nameOfRun(workflow: unknown, id: unknown, caller: string): RunName {
  const name = storedNameOf(workflow, caller);
  if (typeof id !== 'string') throw new TypeError(`${caller} expects a run's id, but got ${describe(id)}.`);
  return { workflow: name, id: toStored(id) };
}
