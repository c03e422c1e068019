import { NEVER, timer, type Observable } from 'rxjs';

// Timers overflow beyond this many ms (24 days), and fire at once.
const LONGEST_TIMER = 2_147_483_647;

/** `timer` for a wait of any length. */
export function pause(ms: number): Observable<unknown> {
  return ms === Infinity ? NEVER : timer(Math.min(ms, LONGEST_TIMER));
}
