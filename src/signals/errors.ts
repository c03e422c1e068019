/** Why a request gave no result. */
export type NoResultReason = 'unmapped' | 'denied' | 'dropped' | 'cancelled';

const EXPLANATIONS: Record<NoResultReason, string> = {
  unmapped: 'no command is mapped to it, or its context is destroyed',
  denied: 'a guard denied it',
  dropped: 'its lane dropped it in favour of another run',
  cancelled: 'it was cancelled',
};

/** A `request` or `execute` ended, but no run failed and none ran to its end. */
export class NoResultError extends Error {
  override readonly name = 'NoResultError';
  /** With several mappings, the furthest that any of them came. */
  readonly reason: NoResultReason;

  /** `source` is the name of the signal or command, for the message. */
  constructor(source: string, reason: NoResultReason) {
    super(`${source} gave no result: ${EXPLANATIONS[reason]}.`);
    this.reason = reason;
  }
}

/** A lane's queue is full, or a signal is caught in a cycle. */
export class LimitError extends Error {
  override readonly name = 'LimitError';
}

export function isNoResultReason(value: unknown): value is NoResultReason {
  return typeof value === 'string' && Object.hasOwn(EXPLANATIONS, value);
}

export function isCancellation(error: unknown): boolean {
  return error instanceof NoResultError && error.reason === 'cancelled';
}
