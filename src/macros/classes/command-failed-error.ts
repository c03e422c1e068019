/** An `AsyncCommand` called `dispatchComplete(false)`. */
export class CommandFailedError extends Error {
  override readonly name = 'CommandFailedError';

  /** @param command The name of the command, for the message. */
  constructor(command: string) {
    super(`${command} failed: it called dispatchComplete(false).`);
  }
}
