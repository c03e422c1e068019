import { LinkedList, type Around } from '../operators/index.js';
import type { Recorder, Runtime, TraceNode, Tracer } from '../run/index.js';
import { LimitError } from '../signals/index.js';
import { callableName } from './text.js';
import type { TraceEvent } from './trace-event.js';

const MAX_ECHOES = 1_000_000;

/** What one watcher keeps about one dispatch or run. It lives as long as that does. */
export interface Follower {
  hear(event: TraceEvent): void;
  /** Surrounds the run's work, once that has started. */
  readonly around?: Around;
}

/** Someone who follows the dispatches and runs that begin in a context or its descendants. */
export interface Watcher<F extends Follower = Follower> {
  readonly runtime: Runtime;
  /** The follower must let go of its `cause`, or a command that repeats itself would keep every run. */
  follow(id: number, cause: F | undefined): F;
  /** It has been removed for causing events without end. */
  overflow(error: LimitError): void;
}

/** Tells the watchers of one tree of contexts what happens. It exists only while there are any. */
export class Recording implements Recorder {
  readonly #tracer: Tracer;
  readonly #watchers = new Set<Watcher>();
  readonly #followers = new WeakMap<TraceNode, Map<Watcher, Follower>>();
  readonly #waiting = new LinkedList<[Watcher, () => void]>();
  /** How many events each watcher has caused since the queue was last empty. */
  readonly #echoes = new Map<Watcher, number>();
  #hearing: Watcher | undefined;

  private constructor(tracer: Tracer) {
    this.#tracer = tracer;
  }

  /** Adds a watcher, and returns the recording that it is now part of. */
  static join(tracer: Tracer, watcher: Watcher): Recording {
    const recording = tracer.recorder instanceof Recording ? tracer.recorder : new Recording(tracer);
    recording.#watchers.add(watcher);
    return (tracer.recorder = recording);
  }

  leave(watcher: Watcher): void {
    if (this.#watchers.delete(watcher) && this.#watchers.size === 0) this.#tracer.recorder = undefined;
  }

  /** Calls `last` once the watcher has heard everything that has happened so far. */
  finish(watcher: Watcher, last: () => void): void {
    this.#waiting.push([watcher, last]);
    this.#drain();
  }

  // The audience is fixed here, so that a watcher hears all of a run or none of it.
  open(
    runtimes: readonly Runtime[],
    name: string,
    payload: unknown,
    cause: TraceNode | undefined,
  ): TraceNode {
    const id = ++this.#tracer.lastId;
    const causes = cause && this.#followers.get(cause);
    const followers = new Map<Watcher, Follower>();
    for (const watcher of this.#watchers) {
      if (runtimes.some((runtime) => isWithin(runtime, watcher.runtime)))
        followers.set(watcher, watcher.follow(id, causes?.get(watcher)));
    }
    let isReplayed = false;
    const node: TraceNode = {
      id,
      by: this.#tracer,
      runtimes,
      around: aroundAll(followers.values()),
      setReplayed: (value) => (isReplayed = value),
      mark: (type, { guard, joined, ...details } = {}) => {
        const event: TraceEvent = { type, id, name, time: performance.now(), payload, ...details };
        if (guard) event.guard = callableName(guard);
        if (joined) event.joined = joined.id;
        if (isReplayed) event.replayed = true;
        this.#tell(followers, event);
      },
    };
    this.#followers.set(node, followers);
    return node;
  }

  #tell(followers: Map<Watcher, Follower>, event: TraceEvent): void {
    for (const [watcher, follower] of followers) this.#waiting.push([watcher, () => follower.hear(event)]);
    if (this.#hearing) this.#countEcho(this.#hearing);
    else this.#drain();
  }

  // What a watcher sets off waits its turn, so that all hear one order, and has no cause.
  #drain(): void {
    if (this.#hearing) return;
    const tracer = this.#tracer;
    const outer = tracer.current;
    tracer.current = undefined;
    try {
      for (let next = this.#waiting.shift(); next; next = this.#waiting.shift()) {
        const [watcher, tell] = next;
        this.#hearing = watcher;
        if (this.#watchers.has(watcher)) tell();
      }
    } finally {
      this.#hearing = undefined;
      if (this.#echoes.size > 0) this.#echoes.clear();
      tracer.current = outer;
    }
  }

  #countEcho(watcher: Watcher): void {
    const count = (this.#echoes.get(watcher) ?? 0) + 1;
    this.#echoes.set(watcher, count);
    if (count !== MAX_ECHOES + 1) return;
    this.leave(watcher);
    watcher.overflow(
      new LimitError(
        'A subscriber of trace() caused more than 1,000,000 events in a row. Filter out the events of what it dispatches.',
      ),
    );
  }
}

function isWithin(runtime: Runtime | undefined, ancestor: Runtime): boolean {
  return runtime !== undefined && (runtime === ancestor || isWithin(runtime.parent, ancestor));
}

function aroundAll(followers: Iterable<Follower>): Around | undefined {
  let all: Around | undefined;
  for (const { around } of followers) {
    const outer = all;
    if (around) all = outer ? (work) => outer(() => around(work)) : around;
  }
  return all;
}
