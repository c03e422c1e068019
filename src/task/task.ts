import { BehaviorSubject, defer, Observable, ReplaySubject, Subscription } from 'rxjs';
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
  readonly #states = new BehaviorSubject(this.#state);
  readonly #values = new ReplaySubject<T>(1);
  readonly #work = new Subscription();

  /** The current snapshot, then each change. It completes once the task settles, and never fails. */
  readonly state$: Observable<TaskState<T>> = new Observable((subscriber) => {
    if (this.status === 'pending') return this.#states.subscribe(subscriber);
    subscriber.next(this.#state);
    subscriber.complete();
  });

  /** The same as `track(work)`. */
  constructor(work: Work<T>) {
    super((subscriber) => this.#values.subscribe(subscriber));
    const report = (progress: Progress) => this.#change({ progress });
    this.#work.add(
      defer(() => (typeof work === 'function' ? work(report) : work)).subscribe({
        next: (result) => this.#change({ result }, () => this.#values.next(result)),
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
      if (this.#states.value !== this.#state) this.#states.next(this.#state);
      if (this.status !== 'pending') this.#states.complete();
    }
  }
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
