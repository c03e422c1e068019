import { isInstance } from './locals.js';
import { misuse } from './names.js';

/** Refuses one option given in place of the object, as in `new Context(parent)`, which would be ignored. */
export function assertOptions(options: unknown, caller: string, shape: string): void {
  if (!isInstance(options, Object)) throw misuse(caller, `options such as ${shape}`, options);
}
