import { Observable } from 'rxjs';
import type { Context } from '../context/index.js';
import { Callers, errorOf, hasEnded, valuesOf, type Standing } from './callers.js';
import type {
  Connection,
  DurableEngine,
  Ending,
  EngineListener,
  RunChange,
  RunName,
  StoredRun,
} from './engine.js';
import type { Settings } from './options.js';
import { Rereads } from './rereads.js';
import { Retries } from './retries.js';
import { Starts, toNewRun, type Start } from './starts.js';
import { fromStored, keyOf } from './stored-text.js';
import { UnfinishedList, type UnfinishedRun } from './unfinished-list.js';
import { Worker } from './worker/worker.js';

/** What a caller is told when its context stops waiting. The run goes on elsewhere, or later. */
const LEFT: Standing = { status: 'cancelled', outcome: undefined };

/** Has a caller wait until it is told how the run ended. */
const UNTOLD: Standing = { status: 'waiting', outcome: undefined };

/** One context's connection to its engine. It passes what the engine says to the worker, the callers and the lists. */
export class Coordinator {
  readonly settings: Settings;
  readonly #context: Context;
  readonly #engine: DurableEngine;
  readonly #starts: Starts;
  readonly #callers = new Callers();
  readonly #lists = new Set<UnfinishedList>();
  readonly #retries = new Retries((error) => this.#reportStorage(error));
  readonly #rereads = new Rereads<string>();
  #connecting: Promise<Connection> | undefined;
  #connection: Connection | undefined;
  #worker: Worker | undefined;
  #phase: 'new' | 'working' | 'stopped' | 'closed' = 'new';
  #isWaitOver = false;

  constructor(context: Context, engine: DurableEngine, settings: Settings) {
    this.#context = context;
    this.#engine = engine;
    this.settings = settings;
    this.#starts = new Starts(settings.codec);
  }

  /** Opens the engine, unless it is open. After a failure, the next call tries again. */
  connect(): Promise<Connection> {
    if (this.#phase === 'closed')
      return Promise.reject(new Error('Cannot reach durable runs: the context is destroyed.'));
    if (this.#context.state === 'uninitialized')
      return Promise.reject(
        new Error('Cannot reach durable runs yet. Call context.initialize(), which opens the engine.'),
      );
    return (this.#connecting ??= this.#open());
  }

  /** Connects, once a start of this run that was not awaited has been stored. */
  async connectFor(name?: RunName): Promise<Connection> {
    const connection = await this.connect();
    await this.#starts.settled(name);
    return connection;
  }

  beginWork(): void {
    if (this.#phase !== 'new') return;
    this.#phase = 'working';
    if (this.#connection) this.#startWorker(this.#connection);
    else this.connect().catch((error: unknown) => this.#reportStorage(error));
  }

  async start(start: Start): Promise<string> {
    const run = toNewRun(start, this.settings.codec);
    await this.#starts.add(run, this.connect());
    return fromStored(run.id);
  }

  /** Starts a run, and gives its outcome. */
  run(start: Start): Observable<unknown> {
    const run = toNewRun(start, this.settings.codec);
    return this.#outcome(run, start.payload, async () => {
      const earlier = await this.#starts.add(run, this.connect());
      return earlier ?? UNTOLD;
    });
  }

  /** It outlasts a failure of storage, which its caller would take for the run's. */
  outcomeOf(name: RunName): Observable<unknown> {
    return this.#outcome(name, undefined, async () => {
      const connection = await this.connectFor(name);
      const read = async () => ({ run: await connection.get(name) });
      const found = await this.#retries.keepTrying(read, () => this.#callers.has(name));
      return found ? found.run : UNTOLD;
    });
  }

  unfinished$(workflow: string): Observable<readonly UnfinishedRun[]> {
    return new Observable((subscriber) => {
      if (this.#phase === 'closed') return subscriber.complete();
      const list = new UnfinishedList(workflow, subscriber, this.settings.codec);
      this.#lists.add(list);
      this.#update(list);
      return () => this.#lists.delete(list);
    });
  }

  async stopWork(): Promise<void> {
    this.#phase = 'stopped';
    await this.#worker?.stop();
    // `destroy` may go on to wait for a caller, as under `finishOnDestroy`, and no worker may be left to answer it.
    this.#isWaitOver = true;
    for (const name of this.#callers.names) this.#callers.tell(name, LEFT);
  }

  async close(): Promise<void> {
    this.#phase = 'closed';
    this.#retries.giveUp();
    for (const list of this.#lists) list.complete();
    await this.#starts.settled();
    // A failure to open has gone to whoever asked.
    const connection = await this.#connecting?.catch(() => undefined);
    await connection?.close();
  }

  /** The caller is listed before storage is asked, so that no ending can fall between the two. */
  #outcome(name: RunName, payload: unknown, ask: () => Promise<Standing | undefined>): Observable<unknown> {
    return new Observable((subscriber) => {
      let tell!: (ending: Standing | undefined) => void;
      const told = new Promise<Standing | undefined>((resolve) => (tell = resolve));
      subscriber.add(this.#callers.add(name, tell));
      const deliver = async () => {
        const now = await ask().catch((error: unknown) => {
          // The caller believes that the run is stored, and has left.
          if (subscriber.closed) this.#context.runtime.report(error, fromStored(name.workflow), payload);
          throw error;
        });
        if (this.#isWaitOver) tell(LEFT);
        const ending = now && !hasEnded(now.status) ? await told : now;
        for (const value of valuesOf(name, ending, this.settings.codec)) subscriber.next(value);
        subscriber.complete();
      };
      deliver().catch((error: unknown) => subscriber.error(error));
    });
  }

  async #open(): Promise<Connection> {
    const listener: EngineListener = {
      changed: (change) => this.#changed(change),
      claimable: () => this.#worker?.claimable(),
      lost: (claim) => this.#worker?.lost(claim),
      failed: (error) => this.#reportStorage(error),
    };
    const connection = await this.#engine.open(listener).catch((error: unknown) => {
      this.#connecting = undefined;
      throw error;
    });
    this.#connection = connection;
    if (this.#phase === 'working') this.#startWorker(connection);
    for (const list of this.#lists) this.#update(list);
    return connection;
  }

  #startWorker(connection: Connection): void {
    if (this.settings.concurrency === 0) return;
    const place = { context: this.#context, settings: this.settings, connection, retries: this.#retries };
    this.#worker = new Worker(place, (run, ending) => this.#letGo(run, ending));
    this.#worker.start();
  }

  #changed(change: RunChange | undefined): void {
    if (this.#phase === 'closed') return;
    this.#worker?.changed(change);
    if (!change) for (const name of this.#callers.names) this.#lookForEnding(name);
    else if (hasEnded(change.status)) this.#lookForEnding(change);
    for (const list of this.#lists) {
      list.changed(change);
      this.#update(list);
    }
  }

  #update(list: UnfinishedList): void {
    if (this.#connection) void list.update(this.#connection, this.#retries);
  }

  /** The worker speaks for the runs that it holds, since only it can tell whether a failure found a caller. */
  #lookForEnding(name: RunName): void {
    const isWanted = () => this.#phase !== 'closed' && this.#callers.has(name) && !this.#worker?.holds(name);
    if (!isWanted()) return;
    const read = async () => ({ run: await (await this.connectFor(name)).get(name) });
    void this.#rereads.ask(keyOf(name), async () => {
      const found = await this.#retries.keepTrying(read, isWanted);
      if (found && isWanted() && (!found.run || hasEnded(found.run.status)))
        this.#callers.tell(name, found.run);
    });
  }

  #letGo(run: StoredRun, ending: Ending | undefined): void {
    if (!ending) return this.#lookForEnding(run);
    const hadCaller = this.#callers.tell(run, ending);
    if (ending.status !== 'parked' && (ending.status !== 'failed' || hadCaller)) return;
    const { codec } = this.settings;
    this.#context.runtime.report(
      errorOf(run, ending, codec),
      fromStored(run.workflow),
      codec.decodeLeniently(run.payload),
    );
  }

  #reportStorage(error: unknown): void {
    this.#context.runtime.report(error, 'durability', undefined);
  }
}
