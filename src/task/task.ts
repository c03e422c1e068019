import { isObservable, Observable, Subject, Subscription } from 'rxjs';
import type { Progress } from './progress.js';
import type { TaskState, TaskStatus } from './task-state.js';

type Source<T> = Observable<T> | PromiseLike<T>;
type Work<T> = Source<T> | ((progress: (progress: Progress) => void) => Source<T>);

/**
 * Running work that a view can bind to, made by {@link track}. As an Observable it gives the latest
 * value and those that follow, then the outcome. Unsubscribing leaves the work running.
 */
export class Task<T> extends Observable<T> {
  #state: TaskState<T> = { status: 'pending', result: undefined, error: undefined, progress: undefined };
  #published = this.#state;
  #hasResult = false;
  // Plain Subjects and no `defer`: the richer kinds would add a tenth to the bundle of rxlegs/rest.
  readonly #states = new Subject<TaskState<T>>();
  readonly #values = new Subject<T>();
  readonly #work = new Subscription();

  /** The current snapshot, then each change. It completes once the task settles, and never fails. */
  readonly state$: Observable<TaskState<T>> = new Observable((subscriber) => {
    if (this.status === 'pending') {
      this.#states.subscribe(subscriber);
      subscriber.next(this.#published);
    } else {
      subscriber.next(this.#state);
      subscriber.complete();
    }
  });

  /** The same as `track(work)`. */
  constructor(work: Work<T>) {
    super((subscriber) => {
      const isPending = this.status === 'pending';
      if (isPending) this.#values.subscribe(subscriber);
      if (this.#hasResult) subscriber.next(this.result as T);
      if (!isPending) this.#values.subscribe(subscriber);
    });
    this.#work.add(
      start(work, (progress) => this.#change({ progress })).subscribe({
        next: (result) =>
          this.#change({ result }, () => {
            this.#hasResult = true;
            this.#values.next(result);
          }),
        error: (error: unknown) => this.#change({ status: 'failed', error }, () => this.#values.error(error)),
        complete: () => this.#change({ status: 'complete' }, () => this.#values.complete()),
      }),
    );
  }

  /** Where the task stands. It has changed by the time that subscribers hear of it. */
  get status(): TaskStatus {
    return this.#state.status;
  }

  /** The latest value of the source. */
  get result(): T | undefined {
    return this.#state.result;
  }

  /** Why the task failed. */
  get error(): unknown {
    return this.#state.error;
  }

  /** The latest progress that the work reported. */
  get progress(): Progress | undefined {
    return this.#state.progress;
  }

  /** Unsubscribes from the source and completes the subscribers. It does nothing to a settled task. */
  cancel(): void {
    this.#change({ status: 'cancelled' }, () => {
      try {
        this.#work.unsubscribe();
      } finally {
        this.#values.complete();
      }
    });
  }

  #change(change: Partial<TaskState<T>>, announce?: () => void): void {
    if (this.status !== 'pending') return;
    this.#state = { ...this.#state, ...change };
    try {
      announce?.();
    } finally {
      // A subscriber may have changed the task meanwhile, and so published a later state already.
      if (this.#published !== this.#state) this.#states.next((this.#published = this.#state));
      if (this.status !== 'pending') this.#states.complete();
    }
  }
}

function start<T>(work: Work<T>, report: (progress: Progress) => void): Observable<T> {
  return new Observable((subscriber) => {
    const source = typeof work === 'function' ? work(report) : work;
    if (isObservable(source)) return source.subscribe(subscriber);
    if (typeof source?.then !== 'function') {
      throw new TypeError('track needs an Observable, a promise, or a function that returns one.');
    }
    source.then(
      (value) => {
        subscriber.next(value);
        subscriber.complete();
      },
      (error) => subscriber.error(error),
    );
  });
}

/**
 * Subscribes to some work, once and at once, and returns a {@link Task} that shows how it is going.
 * Pass a function to be handed a callback for reporting progress.
 *
 * @example
 * const user = track((progress) => api.get('/users/7', { progress }));
 * user.state$.subscribe(render);
 */
export function track<T>(work: Work<T>): Task<T> {
  return new Task(work);
}
