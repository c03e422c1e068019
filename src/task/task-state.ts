import type { Progress } from './progress.js';

/** Where a task stands. Only `'pending'` ever gives way to another status. */
export type TaskStatus = 'pending' | 'complete' | 'failed' | 'cancelled';

/** A task at one moment. Each change makes a new snapshot, so views can compare them by identity. */
export type TaskState<T> = Readonly<{
  /** Whether the task is pending, or how it ended. */
  status: TaskStatus;
  /** The latest value of the source. */
  result: T | undefined;
  /** Why the task failed. */
  error: unknown;
  /** The latest progress that the work reported. */
  progress: Progress | undefined;
}>;
