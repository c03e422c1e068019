/*
 * An engine is storage, and a keyed queue with takeover. It decides nothing about workflows, and
 * `spec/durable/support/engine-suite.ts` holds every engine to what is written here.
 *
 *   add ─▶ waiting ─ claim ─▶ running ─ end ─▶ succeeded, failed, cancelled  (these are "finished")
 *            ▲ ▲                │  └─── end ─▶ parked ─ discard ─▶ failed
 *            │ └─── release ────┘                │
 *            └──────────────── retry ────────────┘
 *
 * - Every string is opaque, may be empty, and may be long: an id or a key several kB, a value 16 MiB.
 *   None holds a NUL or a lone surrogate.
 * - A method that writes is atomic, and resolves only once the write would survive a power cut.
 * - A method rejects when storage fails, and need not try again. The caller may repeat any call, also
 *   one that rejected although it was stored.
 */

/** Where a durable run stands. */
export type DurableStatus = 'waiting' | 'running' | 'succeeded' | 'failed' | 'cancelled' | 'parked';

/** Where durable runs are stored. Give one to `durability`. */
export interface DurableEngine {
  /** What errors call it. It holds no password. */
  readonly name: string;
  /**
   * Connects, and creates what is missing. It rejects for a newer format, naming both versions. Each
   * context opens a connection of its own, and an engine can be opened again after a close.
   * @internal
   */
  open(listener: EngineListener): Promise<Connection>;
}

/** What a connection tells its context, until it closes. No method throws, and any may be called at any time. */
export interface EngineListener {
  /**
   * A run was added, or its `status` or `isCancelled` changed, through any connection, this one included.
   * With no argument, anything may have changed: say so when notices may have been lost.
   */
  changed(change?: RunChange): void;
  /** `claim` may now give a run that it did not before. Nothing else polls, and a false alarm is harmless. */
  claimable(): void;
  /** Another worker has taken this claim's run, or may have. */
  lost(claim: Claim): void;
  /** Something failed that no call was waiting for, such as a heartbeat. */
  failed(error: unknown): void;
}

/** What names a run, in every version of its workflow. */
export interface RunName {
  readonly workflow: string;
  readonly id: string;
}

/** A workflow that a worker knows. */
export interface WorkflowVersion {
  readonly workflow: string;
  readonly version: number;
}

export interface RunChange extends RunName {
  readonly status: DurableStatus;
  /** A cancel was requested. It never goes back to false. */
  readonly isCancelled: boolean;
}

export interface NewRun extends RunName, WorkflowVersion {
  readonly key: string | undefined;
  readonly payload: string;
  readonly payloads: string;
  /** The random value that idempotency keys derive from. */
  readonly seed: string;
}

export interface StoredRun extends NewRun, RunChange {
  /** Its place in the order stored: a positive safe integer that grows, and is never used twice. */
  readonly position: number;
  /** In ms since 1970. */
  readonly createdAt: number;
  /** As `end` was given it. */
  readonly outcome: string | undefined;
  /** As last saved, and 0 at first. */
  readonly steps: number;
  /** As last saved, and 0 at first. */
  readonly recoveries: number;
}

/** Every condition that is given must hold. */
export interface RunQuery {
  readonly workflow?: string;
  readonly id?: string;
  /** Asking for unfinished statuses must not read the finished runs. */
  readonly statuses?: readonly DurableStatus[];
  /** Only runs with a greater `position`. */
  readonly after?: number;
  readonly limit: number;
}

export interface Connection {
  /**
   * Stores a waiting run, unless one has its name. Resolves to that earlier run, or to undefined if this
   * one was stored. Two calls with one key never overlap on one connection.
   */
  add(run: NewRun): Promise<StoredRun | undefined>;
  get(name: RunName): Promise<StoredRun | undefined>;
  /** By `position`, lowest first. */
  list(query: RunQuery): Promise<StoredRun[]>;
  /**
   * Takes up to `limit` runs, oldest first, and makes them running. Fewer means that there are no more
   * for now. A run can be taken if it is one of `workflows`, it is waiting or its worker is gone, and
   * no older run with its key is unfinished, whatever that one's workflow, and parked ones too.
   * `limit` is a positive integer, and calls on one connection never overlap.
   */
  claim(workflows: readonly WorkflowVersion[], limit: number): Promise<Claim[]>;
  /**
   * Sets `isCancelled` on an unfinished run. One that was never claimed also becomes cancelled, wherever
   * it stands in its key's order. Resolves to whether there is such a run, finished or not.
   */
  cancel(name: RunName): Promise<boolean>;
  /** Makes a parked run waiting, with no outcome and no recoveries. Resolves to whether it was parked. */
  retry(name: RunName): Promise<boolean>;
  /** Makes a parked run failed, with the outcome that it has. Resolves to whether it was parked. */
  discard(name: RunName): Promise<boolean>;
  /** Removes the runs that finished at least `age` ms ago, with their journals. */
  removeFinished(age: number): Promise<void>;
  /**
   * Waits for the writes that were asked for, and frees everything that keeps a process alive. A claim
   * that is still held is lost, and its run is taken over as if this process had died.
   */
  close(): Promise<void>;
}

/** What a worker adds to a run's journal, and its two counts as they now stand. */
export interface Progress {
  /** The index of the first of `records`: the journal's length, or less when a call is repeated. */
  readonly from: number;
  /** There may be none. One whose index is stored already is the same record, and is kept once. */
  readonly records: readonly string[];
  readonly steps: number;
  readonly recoveries: number;
}

export interface Ending {
  readonly status: 'succeeded' | 'failed' | 'cancelled' | 'parked';
  readonly outcome: string | undefined;
}

/**
 * One worker's sole right to a run, which the engine keeps alive for as long as it takes. Calls on one
 * claim never overlap. Each is fenced: once the claim is lost, ended or released, it writes nothing and
 * resolves to false.
 */
export interface Claim {
  /** The run as it was when claimed, with the status running. */
  readonly run: StoredRun;
  /** The journal so far. */
  readonly records: readonly string[];
  /** The claim before this one was neither ended nor released. */
  readonly isTakeover: boolean;
  save(progress: Progress): Promise<boolean>;
  /** Finishes the run and frees its key, or parks it with its key held. */
  end(ending: Ending): Promise<boolean>;
  /** Makes the run waiting, in its old place in its key's order, for any worker to claim at once. */
  release(): Promise<boolean>;
}

/** The statuses of a run that still holds its key. */
export const UNFINISHED: readonly DurableStatus[] = ['waiting', 'running', 'parked'];
