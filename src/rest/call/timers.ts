import { asyncScheduler, Observable, type Subscription } from 'rxjs';

// Timers overflow beyond this many ms (24 days), and fire at once.
const LONGEST_TIMER = 2_147_483_647;

/** Does something later, on RxJS's scheduler so that virtual time works. */
export function after(ms: number, action: () => void): Subscription | undefined {
  return ms === Infinity ? undefined : asyncScheduler.schedule(action, Math.min(ms, LONGEST_TIMER));
}

/** A step that only takes time. */
export function pause(ms: number): Observable<never> {
  return new Observable((subscriber) => after(ms, () => subscriber.complete()));
}
