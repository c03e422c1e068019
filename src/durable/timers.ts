/** A longer delay overflows, and fires at once. */
const LONGEST = 2 ** 31 - 1;

/**
 * Calls `action` later, and returns what calls it off. This timer keeps no process alive, and under zone.js no
 * app from being stable, which server rendering waits for.
 */
export function inBackground(ms: number, action: () => void): () => void {
  const { Zone } = globalThis as { Zone?: { root: { run<T>(work: () => T): T } } };
  const set = () => setTimeout(action, Math.min(ms, LONGEST));
  const timer = Zone ? Zone.root.run(set) : set();
  (timer as { unref?(): void }).unref?.();
  return () => clearTimeout(timer);
}

/** Waits for `work`, but for no longer than `ms`. */
export async function within(ms: number, work: Promise<unknown>): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  await Promise.race([work, new Promise((resolve) => (timer = setTimeout(resolve, Math.min(ms, LONGEST))))]);
  clearTimeout(timer);
}
