import { WiringError } from 'rxlegs';

/** What `verify` finds in a context. */
export function problemsIn(context, options?) {
  try {
    context.verify(options);
    return [];
  } catch (error) {
    if (!(error instanceof WiringError)) throw error;
    return error.problems;
  }
}
