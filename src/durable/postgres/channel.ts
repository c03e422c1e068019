import type pg from 'pg';
import { UNFINISHED, type EngineListener } from '../engine.js';
import type { Database, Sql } from './database.js';
import { hash } from './hash.js';
import { NoticeReader, toPayloads, type Notice } from './notices.js';

/** Stores notices with the transaction's other writes. */
export type Announce = (notices: readonly Notice[]) => Promise<void>;

const POLL_MS = 1_000;
const PROBE_MS = 5_000;
const RECONNECT_MS = 30_000;

/**
 * Tells the listener what any process has changed, by LISTEN and NOTIFY. Behind a transaction pooler or
 * a dead link LISTEN succeeds and hears nothing, so it is trusted only while probes come back. The rest
 * of the time the listener is told every second that anything may have changed.
 */
export class Channel {
  readonly #database: Database;
  readonly #listener: EngineListener;
  readonly #name: string;
  readonly #probeName = `rxlegs_${hash(crypto.randomUUID())}`;
  readonly #reader = new NoticeReader();
  #client: pg.Client | undefined;
  #timer: NodeJS.Timeout | undefined;
  #isHearing = false;
  #isChecking = false;
  #probedAt = 0;
  #heardAt = 0;
  #onHeard = () => {};

  constructor(database: Database, listener: EngineListener) {
    this.#database = database;
    this.#listener = listener;
    this.#name = `rxlegs_${hash(database.schema)}`;
  }

  async open(): Promise<void> {
    const heard = new Promise<void>((resolve) => (this.#onHeard = resolve));
    await this.#connect();
    this.#timer = setInterval(() => this.#poll(), POLL_MS);
    await heard;
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#disconnect();
  }

  /** A transaction whose `announce`d notices reach every listener once it has committed. */
  async transaction<Result>(
    work: (sql: Sql, announce: Announce, rollBack: () => void) => Promise<Result>,
    settings?: string,
  ) {
    let announced: readonly Notice[] = [];
    const result = await this.#database.transaction((sql, rollBack) => {
      announced = [];
      const announce: Announce = async (notices) => {
        announced = notices;
        if (notices.length > 0) await this.#notify(sql, this.#name, toPayloads(notices));
      };
      return work(sql, announce, rollBack);
    }, settings);
    // Otherwise they come back in the order of all commits. The caller has its result first in both cases.
    if (!this.#isHearing && announced.length > 0) setImmediate(() => this.#tell(announced));
    return result;
  }

  /** Has every worker try to claim. */
  wakeWorkers(): Promise<void> {
    return this.#notify(this.#database, this.#name, ['wake']);
  }

  async #notify(sql: Sql, channel: string, payloads: string[]): Promise<void> {
    await sql.executeSql('SELECT pg_notify($1, payload) FROM unnest($2::text[]) payload', [
      channel,
      payloads,
    ]);
  }

  #poll(): void {
    this.#onHeard();
    if (performance.now() - this.#heardAt > 2 * PROBE_MS) this.#isHearing = false;
    if (!this.#isHearing) this.#listener.changed();
    // Nothing announces a lease that has run out.
    this.#listener.claimable();
    if (this.#isChecking) return;
    this.#isChecking = true;
    this.#check()
      .catch((error) => this.#listener.failed(error))
      .finally(() => (this.#isChecking = false));
  }

  async #check(): Promise<void> {
    const now = performance.now();
    if (!this.#client || now - this.#heardAt > RECONNECT_MS) await this.#connect();
    else if (now - this.#probedAt > PROBE_MS) await this.#probe();
  }

  async #connect(): Promise<void> {
    void this.#disconnect();
    const client = (this.#client = this.#database.newClient());
    client.on('notification', ({ channel, payload }) => this.#hear(channel, payload ?? ''));
    client.on('error', (error) => {
      if (this.#client !== client) return;
      void this.#disconnect();
      this.#listener.failed(error);
    });
    this.#heardAt = performance.now();
    try {
      await client.connect();
      await client.query(`LISTEN ${this.#probeName}`);
    } catch (error) {
      void this.#disconnect();
      throw error;
    }
    await this.#probe();
  }

  async #disconnect(): Promise<void> {
    const client = this.#client;
    this.#client = undefined;
    this.#isHearing = false;
    // `end` waits for the server to hang up, which over a dead link it never does.
    const timer = setTimeout(() => client?.connection.stream.destroy(), POLL_MS);
    await client?.removeAllListeners('notification').end();
    clearTimeout(timer);
  }

  #probe(): Promise<void> {
    this.#probedAt = performance.now();
    return this.#notify(this.#database, this.#probeName, ['']);
  }

  #hear(channel: string, payload: string): void {
    if (channel !== this.#probeName)
      return payload === 'wake' ? this.#listener.claimable() : this.#tell(this.#reader.read(payload));
    this.#heardAt = performance.now();
    if (!this.#isHearing) this.#listen().catch((error) => this.#listener.failed(error));
  }

  /** Only once a probe is back: a pooler would keep the LISTEN on a shared connection, and log every notice. */
  async #listen(): Promise<void> {
    const client = this.#client;
    await client?.query(`LISTEN ${this.#name}`);
    if (client !== this.#client) return;
    this.#isHearing = true;
    this.#onHeard();
    this.#tell(undefined);
  }

  /** Undefined says that notices may have been missed. */
  #tell(notices: readonly Notice[] | undefined): void {
    if (!notices) this.#listener.changed();
    for (const { workflow, id, status, isCancelled } of notices ?? []) {
      this.#listener.changed({ workflow, id, status, isCancelled });
    }
    if (notices?.some(makesClaimable) ?? true) this.#listener.claimable();
  }
}

function makesClaimable({ status, hasKey }: Notice): boolean {
  return status === 'waiting' || (hasKey && !UNFINISHED.includes(status));
}
