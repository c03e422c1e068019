import { isObservable, Observable, Subscription } from 'rxjs';
import type { Ready } from './ready.js';

type Work<T> = Observable<T> | ((ready: Ready) => Observable<T>);
type Reader<T> = { resolve(result: IteratorResult<T, undefined>): void; reject(error: unknown): void };

/**
 * Reads an Observable with `for await`. Pass a function to be handed a `ready` for the source, which then
 * pulls only when the loop asks. Values that come sooner wait in memory, and a failure comes after them.
 * Each loop subscribes anew, and leaving it unsubscribes.
 *
 * @example
 * for await (const row of iterate((ready) => api.stream('/export', { ready }).pipe(ndjson()))) await save(row);
 */
export function iterate<T>(work: Work<T>): AsyncIterable<T> {
  if (typeof work !== 'function' && !isObservable(work)) throw misuse();
  return { [Symbol.asyncIterator]: () => new Iteration(work) };
}

function misuse(): TypeError {
  return new TypeError('iterate needs an Observable, or a function that returns one.');
}

// Not an async generator, whose `return` would wait for a value that may never come before it unsubscribed.
class Iteration<T> implements AsyncIterableIterator<T, undefined> {
  #work: Work<T> | undefined;
  readonly #subscription = new Subscription();
  readonly #readers: Reader<T>[] = [];
  // Two stacks make a queue, since `shift` takes linear time on a long array.
  #newest: T[] = [];
  #oldest: T[] = [];
  #ended = false;
  #failure: { error: unknown } | undefined;
  /** Shared by all the sources that are waiting. */
  #demand: Promise<void> | undefined;
  #meetDemand: (() => void) | undefined;

  constructor(work: Work<T>) {
    this.#work = work;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<T, undefined>> {
    return new Promise((resolve, reject) => {
      this.#readers.push({ resolve, reject });
      this.#subscribe();
      this.#deliver();
    });
  }

  return(): Promise<IteratorResult<T, undefined>> {
    this.#work = undefined;
    this.#newest = [];
    this.#oldest = [];
    try {
      this.#subscription.unsubscribe();
    } finally {
      this.#end();
    }
    return Promise.resolve({ done: true, value: undefined });
  }

  readonly #ready: Ready = () => {
    if (this.#ended || this.#readers.length > 0) return undefined;
    return (this.#demand ??= new Promise((resolve) => (this.#meetDemand = resolve)));
  };

  #subscribe(): void {
    const work = this.#work;
    if (!work) return;
    this.#work = undefined;
    new Observable<T>((subscriber) => {
      this.#subscription.add(subscriber);
      const source = typeof work === 'function' ? work(this.#ready) : work;
      if (!isObservable(source)) throw misuse();
      return source.subscribe(subscriber);
    }).subscribe({
      next: (value) => {
        this.#newest.push(value);
        this.#deliver();
      },
      error: (error: unknown) => this.#end({ error }),
      complete: () => this.#end(),
    });
  }

  #end(failure?: { error: unknown }): void {
    this.#ended = true;
    this.#failure = failure;
    this.#deliver();
  }

  #deliver(): void {
    while (this.#readers.length > 0) {
      if (this.#oldest.length === 0) [this.#oldest, this.#newest] = [this.#newest.reverse(), this.#oldest];
      if (this.#oldest.length === 0 && !this.#ended) break;
      this.#answer(this.#readers.shift() as Reader<T>);
    }
    // At the end too, so that a source which is waiting can see that it is over and clean up.
    if (this.#readers.length === 0 && !this.#ended) return;
    this.#meetDemand?.();
    this.#demand = this.#meetDemand = undefined;
  }

  #answer(reader: Reader<T>): void {
    if (this.#oldest.length > 0) return reader.resolve({ done: false, value: this.#oldest.pop() as T });
    if (this.#failure) reader.reject(this.#failure.error);
    else reader.resolve({ done: true, value: undefined });
    this.#failure = undefined;
  }
}
