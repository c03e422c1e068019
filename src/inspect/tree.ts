import type { Ending, TraceEvent } from './trace-event.js';

/** A dispatch or a run, with all that its events have told. */
export class Branch {
  readonly children: Branch[] = [];
  readonly undos: TraceEvent[] = [];
  readonly depth: number;
  /** Its latest wait. */
  queued: TraceEvent | undefined;
  started: TraceEvent | undefined;
  ended: (TraceEvent & { type: Ending }) | undefined;
  /** The step whose error this one failed with, if the error is not its own. */
  culprit: Branch | undefined;
  /** Of the latest event. */
  time: number;
  /** The children that failed, by their error. */
  #failures: Map<unknown, Branch> | undefined;

  constructor(
    readonly first: TraceEvent,
    readonly parent: Branch | undefined,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
    this.time = first.time;
    parent?.children.push(this);
  }

  add(event: TraceEvent): void {
    const { type } = event;
    this.time = event.time;
    if (type === 'started') this.started = event;
    else if (type === 'undone') this.undos.push(event);
    else if (type === 'queued') this.queued = event;
    else if (type !== 'dispatched') this.ended = { ...event, type };
    if (type === 'failed') this.#fail(event.error);
  }

  #fail(error: unknown): void {
    this.culprit = this.#failures?.get(error);
    // A requested signal hands its run's error to the run that asked.
    const { parent } = this;
    const heir = parent?.first.type === 'dispatched' ? parent.parent : parent;
    if (heir) (heir.#failures ??= new Map()).set(error, this.culprit ?? this);
  }
}

/** Every dispatch and run, each followed by what it caused. One whose cause is missing is a root. */
export function toBranches(events: Iterable<TraceEvent>): Branch[] {
  const byId = new Map<number | undefined, Branch>();
  for (const event of events) {
    const branch = byId.get(event.id) ?? new Branch(event, byId.get(event.cause));
    byId.set(event.id, branch);
    branch.add(event);
  }
  // No recursion: a command that dispatches its own signal makes a chain of any length.
  const stack = [...byId.values()].filter(({ parent }) => !parent).reverse();
  const ordered: Branch[] = [];
  for (let branch = stack.pop(); branch; branch = stack.pop()) {
    ordered.push(branch);
    for (const child of branch.children.toReversed()) stack.push(child);
  }
  return ordered;
}
