/** The error that parks a run whose code has changed under it. */
export function misfit(reason: string): Error {
  return new Error(
    `Its journal does not fit the code: ${reason}. Deploy the code that started it, and give a changed workflow a new version.`,
  );
}

export function stillInDoubt(step: string, cause: unknown): Error {
  return new Error(
    `${step} was in flight at a crash, and failed when it was run again to be undone. Give it an undoPartial().`,
    { cause },
  );
}

export function ranTwice(step: string): TypeError {
  return new TypeError(
    `${step} ran twice in one position of a durable run. A macro's execute() may run its steps only once.`,
  );
}
