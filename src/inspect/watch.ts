import { Observable, type Subscriber } from 'rxjs';
import { Context } from '../context/index.js';
import { misuse } from '../injector/index.js';
import { Recording, type Follower, type Watcher } from './recording.js';

/** Follows every dispatch and run that begins while it has a subscriber. It completes with the context. */
export function watch<T, F extends Follower>(
  context: Context,
  follow: (subscriber: Subscriber<T>, id: number, cause: F | undefined) => F,
): Observable<T> {
  return new Observable((subscriber) => {
    const watcher: Watcher<F> = {
      runtime: context.runtime,
      follow: (id, cause) => follow(subscriber, id, cause),
      overflow: (error) => subscriber.error(error),
    };
    const recording = Recording.join(context.runtime.tracer, watcher);
    subscriber.add(() => recording.leave(watcher));
    return context.state$.subscribe({
      complete: () => recording.finish(watcher, () => subscriber.complete()),
    });
  });
}

export function assertContext(context: unknown, caller: string): void {
  if (!(context instanceof Context)) throw misuse(caller, 'a Context', context);
}
