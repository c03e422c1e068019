import { misuse } from '../injector/index.js';
import type { Progress, Ready } from '../task/index.js';

/** Options for one `request` or `execute`. */
export type RunOptions = {
  /** Gets what the command passes to `run.progress`. */
  progress?: (progress: Progress) => void;
  /** More values that this call alone can inject, by their class or as `provide` says. */
  payloads?: unknown[];
  /** A command's async iterable awaits this before it pulls its next value. `iterate` gives one. */
  ready?: Ready;
};

/** Options for one `call`. */
export type CallOptions = RunOptions & {
  /** Aborting cancels the runs. The call then rejects with the reason, once their rollback is over. */
  abortSignal?: AbortSignal;
};

export function assertRunOptions(options: RunOptions | undefined, method: string): void {
  const { progress, payloads, ready } = options ?? {};
  if (progress !== undefined && typeof progress !== 'function')
    throw misuse(method, 'progress to be a function', progress);
  if (ready !== undefined && typeof ready !== 'function')
    throw misuse(method, 'ready to be a function', ready);
  if (payloads !== undefined && !Array.isArray(payloads))
    throw misuse(method, 'payloads to be an array', payloads);
}
