import { Observable } from 'rxjs';
import { isThenable } from '../operators/index.js';

/** A procedure that yields each Observable to run, and goes on when it completes. Its error is thrown there. */
export type Steps<T, Result = void> = Generator<Observable<T>, Result, void>;

/**
 * Runs steps for each subscriber, and emits all that they emit. Unsubscribing stops the procedure.
 *
 * This does the work of `retry`, `repeat`, `expand` and `catchError`, which would add a fifth to the
 * bundle and overflow the stack when a cache answers at once. On a hot path, do not write the generator
 * inline: V8 builds a new prototype for each such closure.
 */
export function inTurn<T>(procedure: () => Steps<T>): Observable<T> {
  return new Observable((subscriber) => {
    const steps = procedure();
    let due: (() => IteratorResult<Observable<T>>) | undefined;
    let looping = false;

    const observer = {
      next: (value: T) => subscriber.next(value),
      error: (error: unknown) => resume(() => steps.throw(error)),
      complete: () => resume(() => steps.next()),
    };

    function resume(advance: typeof due): void {
      due = advance;
      if (looping) return;
      looping = true;
      try {
        while (due && !subscriber.closed) {
          const step = due();
          due = undefined;
          if (step.done) subscriber.complete();
          else subscriber.add(step.value.subscribe(observer));
        }
      } catch (error) {
        subscriber.error(error);
      }
      looping = false;
    }
    observer.complete();
  });
}

/** The `await` of steps, for use with `yield*`. A plain value costs no turn of the event loop. */
export function* awaited<T>(value: T | PromiseLike<T>): Steps<never, T> {
  if (!isThenable(value)) return value;
  let settled: T | undefined;
  yield new Observable((subscriber) => {
    value.then(
      (result) => {
        settled = result;
        subscriber.complete();
      },
      (error) => subscriber.error(error),
    );
  });
  return settled as T;
}

/** `defer` for what is already an Observable, without the conversions that make it large. */
export function lazily<T>(make: () => Observable<T>): Observable<T> {
  return new Observable((subscriber) => make().subscribe(subscriber));
}

/** `of` for one value, without the schedulers that make it large. */
export function just<T>(value: T): Observable<T> {
  return new Observable((subscriber) => {
    subscriber.next(value);
    subscriber.complete();
  });
}
