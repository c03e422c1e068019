import type { CommandRun } from './command-run.js';

/** One step's `undo`, as the runs that it starts see it. */
export interface ActiveUndo {
  /** The mapped or executed run that is rolling back. An undo from the history has none. */
  readonly run: CommandRun | undefined;
  readonly isOver: boolean;
}

/** The rollbacks and undos that are under way in one context, and which runs they may be waiting for. */
export class UndosUnderWay {
  readonly #tree: { clock: number; current: ActiveUndo | undefined };
  /** When each began, oldest first. */
  readonly #startTimes = new Set<number>();

  constructor(parent: UndosUnderWay | undefined) {
    this.#tree = parent ? parent.#tree : { clock: 0, current: undefined };
  }

  get any(): boolean {
    return this.#startTimes.size > 0;
  }

  /** The undo whose code is on the stack, anywhere in the tree of contexts. */
  get current(): ActiveUndo | undefined {
    const { current } = this.#tree;
    return current?.isOver ? undefined : current;
  }

  /** A number that is greater each time, for telling what came first. */
  now(): number {
    return ++this.#tree.clock;
  }

  /** Returns the function that says it is over. */
  start(): () => void {
    const time = this.now();
    this.#startTimes.add(time);
    return () => void this.#startTimes.delete(time);
  }

  /** Whether one of them may have started a run that arrived at this time. After an await, nothing says which. */
  mayWaitFor(arrival: number): boolean {
    const [oldest = Infinity] = this.#startTimes;
    return oldest < arrival;
  }

  during(undo: ActiveUndo | undefined, work: () => void): void {
    const outer = this.#tree.current;
    this.#tree.current = undo;
    try {
      work();
    } finally {
      this.#tree.current = outer;
    }
  }
}
