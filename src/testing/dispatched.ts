import { Context } from '../context/index.js';
import { misuse } from '../injector/index.js';
import { isSignalClass, type Signal, type SignalClass } from '../signals/index.js';

/**
 * An array that grows with each payload of a signal, from now on.
 *
 * @example
 * const saved = dispatched(context, Saved);
 */
export function dispatched<P, R>(context: Context, signal: SignalClass<Signal<P, R>>): P[] {
  if (!(context instanceof Context)) throw misuse('dispatched()', 'a Context first', context);
  if (!isSignalClass(signal)) throw misuse('dispatched()', 'a class that extends Signal', signal);
  const payloads: P[] = [];
  (context.signal(signal) as Signal<P, R>).subscribe((payload) => payloads.push(payload));
  return payloads;
}
