import { describe } from '../injector/index.js';

/** What a user's code said as it threw, whatever it threw. */
export function messageOf(error: unknown): string {
  const message = (error as { message?: unknown } | null | undefined)?.message ?? error;
  return typeof message === 'string' ? message : describe(message);
}
