interface Timers {
  readonly setTimeout: (action: () => void, ms: number) => unknown;
  readonly clearTimeout: (timer: unknown) => void;
}

/** Jest and Vitest mark each function that they fake with a clock, which keeps the real ones. */
type MaybeFaked = { clock?: { _setTimeout: Timers['setTimeout']; _clearTimeout: Timers['clearTimeout'] } };

/** A longer delay overflows, and fires at once. */
const LONGEST = 2 ** 31 - 1;

// Taken as this module loads, before a test can fake them.
const { setTimeout, clearTimeout } = realTimers();

function realTimers(): Timers {
  const { process } = globalThis as { process?: { getBuiltinModule?(name: string): unknown } };
  const timers = (process?.getBuiltinModule?.('node:timers') ?? globalThis) as Timers;
  const { clock } = timers.setTimeout as MaybeFaked;
  return clock ? { setTimeout: clock._setTimeout, clearTimeout: clock._clearTimeout } : timers;
}

/** Whether the work ended within so many real milliseconds. It must not reject. */
export async function endsWithin(ms: number, work: Promise<unknown>): Promise<boolean> {
  let timer: unknown;
  const timeUp = new Promise<boolean>((resolve) => {
    timer = setTimeout(() => resolve(false), Math.min(ms, LONGEST));
  });
  const hasEnded = await Promise.race([work.then(() => true), timeUp]);
  clearTimeout(timer);
  return hasEnded;
}
