import { makeStateKey, type TransferState } from '@angular/core';
import { originOf } from '../rest/url.js';

/** What the REST client reads of a successful response: the next page, and how to decode the body. */
const NEEDED = ['link', 'content-type'];

type ByOrigin = Record<string, Record<string, string>>;

/**
 * Carries the headers that the REST client needs beside a response in Angular's transfer cache, which drops
 * them. A request's own `includeHeaders` would do so too, but would replace the list that the app gave.
 */
export class TransferredHeaders {
  readonly #state: TransferState;
  readonly #origin: string;
  readonly #key;
  #isCached = false;

  constructor(state: TransferState, method: string, url: string) {
    this.#state = state;
    this.#origin = originOf(url);
    this.#key = makeStateKey<ByOrigin>(`rxlegs ${method} ${url.slice(this.#origin.length)}`);
  }

  /** A request's `transferCache`. It changes nothing, but Angular reads it only for a response that it keeps. */
  get option(): { includeHeaders?: string[] } {
    return Object.defineProperty({}, 'includeHeaders', { get: () => void (this.#isCached = true) });
  }

  /** A response that Angular keeps out of the page, such as a signed-in user's, leaves no trace here either. */
  save(headers: Headers): void {
    if (!this.#isCached) return;
    const needed = Object.fromEntries([...headers].filter(([name]) => NEEDED.includes(name)));
    this.#state.set(this.#key, { ...this.#state.get(this.#key, {}), [this.#origin]: needed });
  }

  /** Adds what a response from the cache lacks. */
  restore(headers: Headers): void {
    const byOrigin = this.#state.get(this.#key, {});
    const all = Object.values(byOrigin);
    // Under HTTP_TRANSFER_CACHE_ORIGIN_MAP, the server knew this origin by another name.
    const saved = byOrigin[this.#origin] ?? (all.length === 1 ? all[0] : undefined);
    for (const [name, value] of Object.entries(saved ?? {})) if (!headers.has(name)) headers.set(name, value);
  }
}
