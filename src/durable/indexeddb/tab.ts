import type { EngineListener } from '../engine.js';
import { LocalConnection, type Presence } from '../local/connection.js';
import type { Notice } from '../local/transaction.js';
import { randomId } from '../random-id.js';
import { IndexedDbStore } from './store.js';

type Message = { readonly joined: string } | Notice;

const TAKEOVER_RETRY = 1000;

/**
 * One tab's place among those that share a database. It holds a Web Lock under a random name, which its
 * claims are stored under. The others wait for that lock, so the browser tells them the moment it is gone.
 */
export class Tab implements Presence {
  readonly #prefix: string;
  readonly #listener: EngineListener;
  readonly #store: IndexedDbStore;
  readonly #connection: LocalConnection;
  readonly #channel: BroadcastChannel;
  readonly #watched = new Set<string>();
  readonly #left = new AbortController();
  #own: { name: string; held: Promise<string>; release(): void } | undefined;

  constructor(name: string, listener: EngineListener) {
    this.#prefix = `rxlegs:${JSON.stringify(name)}:`;
    this.#listener = listener;
    this.#store = new IndexedDbStore(name, (reason) => {
      this.#stepDown();
      listener.failed(reason);
    });
    this.#connection = new LocalConnection(this.#store, this, listener);
    this.#channel = new BroadcastChannel(this.#prefix);
    this.#channel.onmessage = ({ data }: MessageEvent<Message>) =>
      'joined' in data ? this.#watch(data.joined) : this.#connection.hear(data);
  }

  async join(): Promise<LocalConnection> {
    try {
      await this.#store.open();
      await this.worker();
      await this.#watchAll();
    } catch (error) {
      await this.#connection.close();
      throw error;
    }
    if (typeof document !== 'undefined') {
      const { signal } = this.#left;
      // A frozen tab would keep its lock, and so its runs, for as long as the user stays away.
      document.addEventListener('freeze', () => this.#stepDown(), { signal });
      document.addEventListener('resume', () => this.#catchUp(), { signal });
    }
    return this.#connection;
  }

  worker(): Promise<string> {
    if (this.#own) return this.#own.held;
    const name = randomId();
    let release!: () => void;
    const released = new Promise<void>((resolve) => (release = resolve));
    const held = new Promise<string>((resolve, reject) => {
      const hold = () => {
        if (!this.#left.signal.aborted) this.#channel.postMessage({ joined: name });
        resolve(name);
        return released;
      };
      navigator.locks.request(this.#prefix + name, hold).catch(reject);
    });
    this.#own = { name, held, release };
    return held;
  }

  announce(notice: Notice): void {
    if (!this.#left.signal.aborted) this.#channel.postMessage(notice);
  }

  leave(): void {
    this.#left.abort();
    this.#own?.release();
    this.#channel.close();
    this.#store.close();
  }

  #stepDown(): void {
    const own = this.#own;
    if (!own) return;
    this.#own = undefined;
    this.#connection.loseClaims();
    own.release();
    this.#watch(own.name);
  }

  /** A tab may have died between a write and its notice. */
  #catchUp(): void {
    if (this.#left.signal.aborted) return;
    this.#listener.changed();
    this.#listener.claimable();
  }

  async #watchAll(): Promise<void> {
    const { held = [] } = await navigator.locks.query();
    for (const { name } of held)
      if (name?.startsWith(this.#prefix)) this.#watch(name.slice(this.#prefix.length));
    for (const worker of await this.#connection.workers()) this.#watch(worker);
  }

  #watch(worker: string): void {
    if (worker === this.#own?.name || this.#watched.has(worker)) return;
    this.#watched.add(worker);
    void this.#takeOverOnceGone(worker);
  }

  async #takeOverOnceGone(worker: string): Promise<void> {
    const { signal } = this.#left;
    for (let failures = 0; !signal.aborted; failures++) {
      try {
        await navigator.locks.request(this.#prefix + worker, { mode: 'shared', signal }, () => {});
        await this.#connection.takeOverFrom(worker);
        this.#watched.delete(worker);
        return this.#catchUp();
      } catch (error) {
        if (signal.aborted || this.#connection.isClosing || this.#store.isGone) return;
        if (failures === 0) this.#listener.failed(error);
        await new Promise((resolve) => setTimeout(resolve, TAKEOVER_RETRY));
      }
    }
  }
}
