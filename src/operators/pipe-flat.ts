import { Observable, Subject, type MonoTypeOperatorFunction } from 'rxjs';
import { Backlog } from './backlog.js';

const STRETCH = 50;

/** `source.pipe(...operators)`, for any number of operators. Each one of a plain pipe takes stack. */
export function pipeFlat<T>(source: Observable<T>, operators: MonoTypeOperatorFunction<T>[]): Observable<T> {
  if (operators.length <= STRETCH) return operators.reduce((piped, operator) => operator(piped), source);
  return new Observable((subscriber) => {
    // What leaves one stretch of operators enters the next from a loop, with the stack unwound.
    const backlog = new Backlog();
    const inTurn = (start: () => void) => backlog.run({ limit: Infinity, start });
    const error = (error: unknown) => subscriber.error(error);
    let next: Pick<Subject<T>, 'next' | 'complete'> = subscriber;
    for (let end = operators.length; end > 0; end -= STRETCH) {
      const [input, output] = [new Subject<T>(), next];
      const stretch = pipeFlat(input, operators.slice(Math.max(0, end - STRETCH), end));
      subscriber.add(
        stretch.subscribe({
          next: (value) => inTurn(() => output.next(value)),
          complete: () => inTurn(() => output.complete()),
          error,
        }),
      );
      next = input;
    }
    return source.subscribe({ next: (value) => next.next(value), complete: () => next.complete(), error });
  });
}
