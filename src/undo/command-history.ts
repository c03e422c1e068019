import { defer, EMPTY, finalize, mergeMap, tap, type Observable } from 'rxjs';
import { assertCount } from '../commands/index.js';
import { ONE_PER_TREE } from '../injector/index.js';
import {
  Backlog,
  captureAsyncContext,
  Changes,
  inAsyncContext,
  within,
  type Around,
} from '../operators/index.js';
import type { CommandRun, Runtime } from '../run/index.js';
import { ActiveUndoables } from './active-undoables.js';
import type { UndoLog } from './undo-log.js';

/** One recorded command or macro. */
export interface HistoryEntry {
  /** The name of the command. */
  readonly name: string;
  /** What the command was given, and what a redo gives it again. */
  readonly payload: unknown;
  /** True on the redo side. */
  readonly undone: boolean;
}

/** What the history keeps for an entry. A redo finds it among its locals, and fills it again. */
export class Recording {
  log: UndoLog | undefined;
  isUndone = false;
  /** `clear` has forgotten it, so a redo that is under way must not bring it back. */
  isCleared = false;
  /** When its run started, or its redo was asked for. */
  startTime = 0;

  constructor(
    readonly name: string,
    readonly payload: unknown,
    readonly runtime: Runtime,
    readonly redo: () => Observable<unknown>,
  ) {}
}

/**
 * Undo and redo for `undoable` commands. Like a signal it needs no mapping, and a tree of contexts has one.
 *
 * @example
 * await context.injector.get(CommandHistory).undo();
 */
export class CommandHistory {
  /** @internal */
  static readonly [ONE_PER_TREE] = true;
  readonly #changes = new Changes();
  readonly #turns = new Backlog();
  readonly #active = new ActiveUndoables();
  readonly #watched = new WeakSet<Runtime>();
  /** Oldest first, so the undone ones come last. */
  #recordings: readonly Recording[] = [];
  #entries: readonly HistoryEntry[] | undefined;
  #undoing: Recording | undefined;
  #limit = 100;

  /** Starts with the current value. */
  readonly canUndo$: Observable<boolean> = this.#changes.watch(() => this.#recordings[0]?.isUndone === false);
  /** Starts with the current value. */
  readonly canRedo$: Observable<boolean> = this.#changes.watch(
    () => this.#recordings.at(-1)?.isUndone === true,
  );
  /** Every entry, oldest first, the redo side included. It starts with the current list. */
  readonly entries$: Observable<readonly HistoryEntry[]> = this.#changes.watch(
    () =>
      (this.#entries ??= this.#recordings.map(({ name, payload, isUndone }) => ({
        name,
        payload,
        undone: isUndone,
      }))),
  );

  /** How many entries are kept; the oldest go first. The default is 100. */
  get limit(): number {
    return this.#limit;
  }

  set limit(limit: number) {
    assertCount(limit, 0, 'The limit of a CommandHistory');
    this.#limit = limit;
    this.#keep(this.#recordings);
  }

  /**
   * Waits for the active `undoable` runs, and undoes the newest entry that started before this call, if there
   * is one. If that fails, it rejects, and the next call goes on from there.
   */
  undo(): Promise<void> {
    return this.#inTurn((time, enter) =>
      this.#active.endedBefore(time).pipe(
        mergeMap(() => {
          const recording = this.#recordings.findLast((each) => !each.isUndone && each.startTime < time);
          return recording?.log ? this.#undo(recording, recording.log, enter) : EMPTY;
        }),
      ),
    );
  }

  /** Runs the last undone command again with the same payload. If that fails, it rejects and the entry stays. */
  redo(): Promise<void> {
    return this.#inTurn((time) => {
      const recording = this.#recordings.find(({ isUndone }) => isUndone);
      if (!recording) return EMPTY;
      recording.startTime = time;
      return recording.redo();
    });
  }

  /** Forgets every entry. */
  clear(): void {
    for (const recording of this.#recordings) recording.isCleared = true;
    this.#keep([]);
  }

  /** @internal */
  started(recording: Recording, run: CommandRun): void {
    const time = this.#active.add(run);
    recording.startTime ||= time;
  }

  /** @internal */
  record(recording: Recording, log: UndoLog): void {
    if (recording.isCleared) return log.close();
    const { runtime } = recording;
    const isRedone = this.#recordings.includes(recording);
    recording.log = log;
    recording.isUndone = false;
    if (!isRedone) this.#recordings = [...this.#recordings, recording];
    if (!this.#watched.has(runtime)) {
      this.#watched.add(runtime);
      runtime.finalizers.add(() => this.#keep(this.#recordings.filter((each) => each.runtime !== runtime)));
    }
    this.#keep(this.#recordings.filter(({ isUndone }) => isRedone || !isUndone));
  }

  #undo(recording: Recording, log: UndoLog, enter: Around): Observable<never> {
    const release = recording.runtime.keepAlive();
    this.#undoing = recording;
    const end = (undone: boolean) => {
      this.#undoing = undefined;
      recording.isUndone = undone;
      if (undone || !this.#recordings.includes(recording)) log.close();
      // An entry that came meanwhile has dropped the redo side.
      const isOvertaken =
        undone && this.#recordings.slice(this.#recordings.indexOf(recording)).some((each) => !each.isUndone);
      this.#keep(this.#recordings.filter((each) => each !== recording || !isOvertaken));
    };
    return log
      .undo({ enter })
      .pipe(tap({ complete: () => end(true), error: () => end(false) }), finalize(release));
  }

  /** Over the limit, the oldest entries go, and then the far end of the redo side. */
  #keep(wanted: readonly Recording[]): void {
    const done = wanted.filter(({ isUndone }) => !isUndone).length;
    const start = Math.min(done, Math.max(0, wanted.length - this.#limit));
    const kept = new Set(wanted.slice(start, start + this.#limit));
    const dropped = this.#recordings.filter((each) => !kept.has(each) && each !== this.#undoing);
    this.#recordings = [...kept];
    this.#entries = undefined;
    for (const { log } of dropped) log?.close();
    this.#changes.notify();
  }

  /** `work` is given the time of this call, and what restores its caller's context. */
  #inTurn(work: (time: number, enter: Around) => Observable<unknown>): Promise<void> {
    const [time, context] = [this.#active.now(), captureAsyncContext()];
    const enter: Around = (rest) => inAsyncContext(context, rest);
    this.#active.excuseCaller();
    return new Promise((resolve, reject) => {
      const next = () => {
        this.#turns.release();
        this.#turns.drain();
      };
      const start = () =>
        void defer(() => work(time, enter))
          .pipe(within(enter), finalize(next))
          .subscribe({ complete: resolve, error: reject });
      this.#turns.run({ limit: 1, start });
    });
  }
}
