import type { Observable, Subscriber } from 'rxjs';
import type { Context } from '../context/index.js';
import type { Follower } from './recording.js';
import type { TraceEvent } from './trace-event.js';
import { assertContext, watch } from './watch.js';

/**
 * What happens in a context and its children, as it happens. A subscriber gets every event of the
 * dispatches and runs that begin after it subscribes. It completes when the context is destroyed.
 *
 * @example
 * trace(context).pipe(filter(({ type }) => type === 'denied')).subscribe(console.log);
 */
export function trace(context: Context): Observable<TraceEvent> {
  assertContext(context, 'trace()');
  return watch(context, relay);
}

type Relay = Follower & { readonly id: number };

function relay(subscriber: Subscriber<TraceEvent>, id: number, from: Relay | undefined): Relay {
  const cause = from && { cause: from.id };
  return { id, hear: (event) => subscriber.next({ ...event, ...cause }) };
}
