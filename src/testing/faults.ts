/** What `explore` can do to one execution of a command. */
export type Fault = 'fail' | 'lose' | 'cancel' | 'crash';

export const FAULTS: readonly Fault[] = ['fail', 'lose', 'cancel', 'crash'];

/** What a step fails with when `explore` makes it fail. */
export class InjectedFault extends Error {
  /** Always `'InjectedFault'`. */
  override readonly name = 'InjectedFault';

  /** By name too, since one that a durable run has stored comes back as a plain `Error`. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return (value as Partial<Error> | null | undefined)?.name === 'InjectedFault';
  }
}

/** Whether an error is an injected fault, or only wraps one. A rollback that it set off can fail for real. */
export function stemsFromFault(error: unknown): boolean {
  const chain = new Set([error]);
  for (const each of chain) {
    if (each instanceof InjectedFault) return true;
    const { name, cause } = Object(each) as Partial<Error>;
    if (name !== 'RollbackError' && name !== 'ParkedError') chain.add(cause);
  }
  return false;
}
