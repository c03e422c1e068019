import {
  Observable,
  type Observer,
  type OperatorFunction,
  type Subscribable,
  type Subscriber,
  type Unsubscribable,
} from 'rxjs';
import { Backlog, type Job } from './backlog.js';
import { LinkedList, type Link } from './linked-list.js';

/** A value, with the position of the source item that it came from. */
export interface Indexed<T> {
  readonly value: T;
  readonly index: number;
}

type Project<T, R> = (item: T, index: number) => Subscribable<R>;

/** `mergeMap` on a flat stack; with a `limit` of 1, `concatMap`. `project` must not throw. */
export function flatten<T, R>(project: Project<T, R>, limit: number): OperatorFunction<T, Indexed<R>> {
  return (source) =>
    new Observable((subscriber) => {
      const outer = new Outer(subscriber, project, limit);
      subscriber.add(outer);
      return source.subscribe(outer);
    });
}

class Outer<T, R> implements Observer<T>, Unsubscribable {
  readonly backlog = new Backlog<Inner<T, R>>();
  readonly active = new LinkedList<Unsubscribable>();
  #count = 0;
  #completed = false;

  constructor(
    readonly subscriber: Subscriber<Indexed<R>>,
    readonly project: Project<T, R>,
    readonly limit: number,
  ) {}

  next(item: T): void {
    if (this.subscriber.closed) return;
    this.backlog.run(new Inner(this, item, this.#count++));
  }

  error(error: unknown): void {
    this.subscriber.error(error);
  }

  complete(): void {
    this.#completed = true;
    this.advance();
  }

  advance(): void {
    this.backlog.drain();
    if (this.#completed && this.backlog.idle) this.subscriber.complete();
  }

  unsubscribe(): void {
    while (this.backlog.waiting.shift());
    for (let inner = this.active.shift(); inner; inner = this.active.shift()) inner.unsubscribe();
  }
}

class Inner<T, R> implements Job, Observer<R> {
  readonly #outer: Outer<T, R>;
  readonly #item: T;
  readonly #index: number;
  #link: Link<Unsubscribable> | undefined;
  #completed = false;

  constructor(outer: Outer<T, R>, item: T, index: number) {
    this.#outer = outer;
    this.#item = item;
    this.#index = index;
  }

  get limit(): number {
    return this.#outer.limit;
  }

  start(): void {
    const outer = this.#outer;
    const subscription = outer.project(this.#item, this.#index).subscribe(this);
    if (this.#completed) return;
    if (outer.subscriber.closed) subscription.unsubscribe();
    else this.#link = outer.active.push(subscription);
  }

  next(value: R): void {
    this.#outer.subscriber.next({ value, index: this.#index });
  }

  error(error: unknown): void {
    this.#outer.error(error);
  }

  complete(): void {
    this.#completed = true;
    if (this.#link) this.#outer.active.remove(this.#link);
    this.#outer.backlog.release();
    this.#outer.advance();
  }
}
