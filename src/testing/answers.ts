// Changes what a command returned, and keeps its kind: a rollback treats a promise, an Observable and a generator differently.
import { EMPTY, finalize, isObservable, Observable } from 'rxjs';
import { isThenable } from '../operators/index.js';
import { Task } from '../task/index.js';

/** The same answer. `started` is called once the work has begun, and told whether that is still going on. */
export function whenStarted(answer: unknown, started: (isPending: boolean) => void): unknown {
  if (isAsyncIterable(answer)) return onFirstPull(answer, () => started(true));
  if (answer instanceof Task) started(answer.status === 'pending');
  else if (answer === EMPTY) started(false);
  else if (isObservable(answer)) return onSubscription(answer, started);
  else if (isThenable(answer)) return onThen(answer, started);
  else started(false);
  return answer;
}

/** Lets the work run to its end, and passes on neither its values nor its failure. It fails with `error` instead. */
export function losing(answer: unknown, error: Error): unknown {
  const fail = (): never => {
    throw error;
  };
  if (isAsyncIterable(answer)) return losingValues(answer, fail);
  if (isObservable(answer)) {
    const lost = new Observable((subscriber) => {
      const end = () => subscriber.error(error);
      return answer.subscribe({ error: end, complete: end });
    });
    return answer instanceof Task ? lost.pipe(finalize(() => answer.cancel())) : lost;
  }
  return isThenable(answer) ? Promise.resolve(answer).then((later) => losing(later, error), fail) : fail();
}

function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return typeof value === 'object' && value !== null && !isObservable(value) && Symbol.asyncIterator in value;
}

function onSubscription(source: Observable<unknown>, started: (isPending: boolean) => void): unknown {
  return new Observable((subscriber) => {
    source.subscribe(subscriber);
    started(!subscriber.closed);
  });
}

/** An `AsyncCommand`'s thenable may call back at once, which a promise in between would delay. */
function onThen(source: PromiseLike<unknown>, started: (isPending: boolean) => void): unknown {
  return {
    then(resolve: (value: unknown) => void, reject: (error: unknown) => void) {
      let isPending = true;
      source.then(
        (value) => ((isPending = false), resolve(value)),
        (error) => ((isPending = false), reject(error)),
      );
      started(isPending);
    },
  };
}

function onFirstPull(source: AsyncIterable<unknown>, started: () => void): AsyncIterable<unknown> {
  let pulls = 0;
  return pulledBy(source, (iterator) => {
    const next = iterator.next();
    if (pulls++ === 0) started();
    return next;
  });
}

function losingValues(source: AsyncIterable<unknown>, fail: () => never): AsyncIterable<unknown> {
  return pulledBy(source, async (iterator, isClosed) => {
    const next = async () => iterator.next();
    while (!isClosed() && !(await next().catch(fail)).done);
    return fail();
  });
}

function pulledBy(
  source: AsyncIterable<unknown>,
  pull: (iterator: AsyncIterator<unknown>, isClosed: () => boolean) => Promise<IteratorResult<unknown>>,
): AsyncIterable<unknown> {
  return {
    [Symbol.asyncIterator]() {
      const iterator = source[Symbol.asyncIterator]();
      let isClosed = false;
      return {
        next: () => pull(iterator, () => isClosed),
        async return() {
          isClosed = true;
          return (await iterator.return?.()) ?? { done: true, value: undefined };
        },
      };
    },
  };
}
