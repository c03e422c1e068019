import { NEVER, type Observable } from 'rxjs';
import type { Context } from '../../context/index.js';
import {
  CommandRun,
  Inherited,
  PayloadLocals,
  perform,
  Position,
  shapeOf,
  withPayloads,
  type RunObserver,
  type StepWrapper,
} from '../../run/index.js';
import { LimitError, NoResultError } from '../../signals/index.js';
import { RollbackError } from '../../undo/index.js';
import type { Codec } from '../codec/codec.js';
import { noteDurableStep, type DurableRunControl } from './durable-run-of.js';
import { Journal } from './journal.js';
import { LiveWork, type Direction } from './live-work.js';
import { recordedGuards } from './recorded-guards.js';
import { RecordedLoads } from './recorded-loads.js';
import { RecordedStep, type WatchedSteps } from './recorded-step.js';
import { RecordedUndos } from './recorded-undos.js';
import { brokenRule, MAX_STEPS } from './rules.js';
import type { RunParts } from './run-parts.js';
import { workflowPlan } from './workflow-plan.js';

export interface ReplayOptions {
  readonly context: Context;
  readonly name: string;
  readonly command: unknown;
  readonly payload: unknown;
  readonly payloads: readonly unknown[];
  /** What idempotency keys derive from. */
  readonly seed: string;
  /** The journal so far. */
  readonly records: readonly string[];
  /** Resolves once the record is stored. */
  readonly append: (record: string, endsStep: boolean) => Promise<void>;
  readonly codec: Codec;
  readonly undoAttempts: number;
  readonly isCancelled: boolean;
  readonly controlOf: (replay: Replay) => DurableRunControl;
}

export type ReplayEnding =
  | { readonly status: 'succeeded'; readonly values: readonly unknown[] }
  | { readonly status: 'failed' | 'parked'; readonly error: unknown }
  | { readonly status: 'cancelled' | 'stopped' };

/** How long a macro's function may take to ask for the step that the journal has next. */
const CLAIM_TIMEOUT = 1000;

/** One worker's go at a durable run. It runs the workflow's macros again, and records whatever is new. */
export class Replay {
  readonly ended: Promise<ReplayEnding>;
  readonly #name: string;
  readonly #control: DurableRunControl;
  readonly #root: CommandRun;
  readonly #parts: RunParts;
  readonly #undos: RecordedUndos;
  readonly #loads: RecordedLoads;
  readonly #watched: WatchedSteps = { inDoubt: new Set(), late: new Set() };
  #resolve: (ending: ReplayEnding) => void = () => {};
  #outcome: ReplayEnding | undefined;
  /** Set once it starts nothing more: how it ends when what is in flight is recorded. */
  #halt: ReplayEnding | undefined;
  #cancel: 'none' | 'wanted' | 'written' | 'done';
  #claimTimer: ReturnType<typeof setTimeout> | undefined;
  #steps = 0;
  #isOver = false;

  constructor(options: ReplayOptions) {
    const { context, name, records, append, codec, undoAttempts, isCancelled } = options;
    const { runtime } = context;
    const failed = (error: unknown) => this.#haltWith({ status: 'parked', error });
    const journal = new Journal(records, { append, failed, paused: () => this.#advance() });
    const work = new LiveWork(runtime, {
      mayStart: (direction) => this.#mayStart(direction),
      write: (record) => journal.write(record),
      finished: () => journal.pauseSoon(),
      failed,
    });
    const refuse = (run: CommandRun, error: unknown) =>
      [run, this.#root].forEach((each) => each.enter(() => each.fail(error)));
    this.#parts = { runtime, journal, work, codec, undoAttempts, refuse, wrappers: runtime.wrappers ?? [] };
    this.#name = name;
    this.#control = options.controlOf(this);
    this.#undos = new RecordedUndos(this.#parts);
    this.#loads = new RecordedLoads(this.#parts);
    this.#cancel = isCancelled ? 'wanted' : 'none';
    this.ended = new Promise((resolve) => (this.#resolve = resolve));
    this.#root = this.#newRoot(options);
    journal.listen('cancel', '', () => {
      this.#cancel = 'done';
      this.#root.stop('cancelled');
    });
    if (isCancelled) journal.pauseSoon();
    // Only its start, which says that the run is resumed.
    this.#root.trace?.setReplayed(records.length > 0);
    perform(this.#root);
    this.#root.trace?.setReplayed(false);
  }

  cancel(): void {
    if (this.#cancel === 'none') this.#cancel = 'wanted';
    this.#parts.journal.pauseSoon();
  }

  /** Does not wait for the code to pause, as `cancel` does. The run must be live, and not over. */
  recordCancel(): void {
    if (this.#cancel === 'written' || this.#cancel === 'done') return;
    this.#cancel = 'written';
    this.#parts.journal.write({ kind: 'cancelled', at: '' });
  }

  /** Starts nothing more, and ends once what is in flight is recorded. It rolls nothing back. */
  stop(): void {
    this.#haltWith({ status: 'stopped' });
  }

  /** Ends at once, and records nothing more. */
  abandon(): void {
    this.#finish({ status: 'stopped' });
  }

  #newRoot({ name, command, payload, payloads, seed, codec }: ReplayOptions): CommandRun {
    const { runtime, journal, wrappers } = this.#parts;
    const plan = workflowPlan(name, command, codec);
    const values: unknown[] = [];
    const observer: RunObserver = {
      onProgress: undefined,
      ready: undefined,
      position: Position.root(plan.command, seed),
      next: (value) => values.push(value),
      ended: (outcome, failure) => {
        this.#root.emitHeldValue();
        if (failure) this.#outcome = { status: 'failed', error: failure.error };
        else this.#outcome = outcome === 'succeeded' ? { status: outcome, values } : { status: 'cancelled' };
        journal.pauseSoon();
      },
    };
    const recorder: StepWrapper = {
      guards: (run, ask) => recordedGuards(this.#parts, run, ask),
      answer: (run) => this.#answer(run),
      load: (run, load) => this.#loads.load(run, load),
      undo: (call, undo) => this.#undos.undo(call, undo),
    };
    const inherited = Inherited.fromCaller(runtime).with({ wrappers: [recorder, ...wrappers] });
    const locals = withPayloads(payloads, new PayloadLocals(payload, undefined));
    const trace = runtime.traceRun(plan.command, payload, undefined);
    return new CommandRun(plan, payload, locals, observer, undefined, trace, inherited);
  }

  /** A command is answered from its records, and a macro runs. */
  #answer(run: CommandRun): Observable<unknown> | undefined {
    try {
      const error = brokenRule(this.#name, run.plan);
      if (error) throw error;
      noteDurableStep(run, this.#control);
      if (shapeOf(run.plan.command)) return undefined;
      if (++this.#steps > MAX_STEPS)
        throw new LimitError(
          `A run of '${this.#name}' has more than 100,000 steps. Split it into several runs.`,
        );
      return new RecordedStep(this.#parts, this.#watched, run).answer();
    } catch (error) {
      this.#parts.refuse(run, error);
      return NEVER;
    }
  }

  #mayStart(direction: Direction): boolean {
    const isHeld = this.#halt ?? (this.#cancel === 'wanted' || this.#cancel === 'written');
    return this.#parts.journal.isCaughtUp && !isHeld && (direction === 'undo' || !this.#undos.anyFailed);
  }

  /** Decides what comes next, whenever the workflow's code has paused. */
  #advance(): void {
    const { journal, work } = this.#parts;
    const outcome = this.#undos.anyFailed ? undefined : this.#outcome;
    if (outcome?.status === 'succeeded' && this.#isOver) this.#reportLateEffects();
    if (this.#isOver) return;
    if (outcome && journal.isIdle) return this.#finish(outcome);
    if (this.#halt) return void (journal.isWriting || work.isActive || this.#finish(this.#halt));
    if (!journal.isCaughtUp) return this.#parkIfUnclaimed();
    if (this.#cancel === 'wanted') this.recordCancel();
    if (this.#cancel === 'written' || this.#undos.retryNext()) return;
    for (const step of this.#watched.inDoubt) step.resolveIfRollingBack();
    work.startWaiting();
    if (this.#undos.anyFailed && journal.isIdle && !work.isActive) {
      const cause = this.#root.failure?.error ?? new NoResultError(this.#name, 'cancelled');
      this.#finish({ status: 'parked', error: new RollbackError(this.#undos.failures, cause) });
    }
  }

  #parkIfUnclaimed(): void {
    const park = () => {
      const error = this.#parts.journal.misfit;
      if (error && !this.#loads.anyLoading) this.#finish({ status: 'parked', error });
    };
    clearTimeout(this.#claimTimer);
    if (this.#root.stopReason) park();
    else this.#claimTimer = setTimeout(park, CLAIM_TIMEOUT);
  }

  #haltWith(ending: ReplayEnding): void {
    this.#halt ??= ending;
    this.#parts.work.stopping$.next();
    this.#parts.journal.pauseSoon();
  }

  #finish(ending: ReplayEnding): void {
    if (this.#isOver) return;
    const { journal, work } = this.#parts;
    this.#isOver = true;
    this.#halt ??= ending;
    clearTimeout(this.#claimTimer);
    if (ending.status === 'succeeded') {
      journal.stopStoring();
      this.#reportLateEffects();
    } else {
      journal.close();
      work.abandon();
      this.#root.abandon();
    }
    this.#resolve(ending);
  }

  #reportLateEffects(): void {
    for (const step of this.#watched.late) step.reportLateEffects();
    this.#watched.late.clear();
  }
}
