import { assertOptions } from '../injector/index.js';
import { Position, type RunScope } from '../run/index.js';

/**
 * The second argument for calling a command's `execute` by hand. It is never cancelled, and has a key of its own.
 *
 * @example
 * await new ChargeCard(api).execute(order, fakeRun({ idempotencyKey: 'k1' }));
 */
export function fakeRun(overrides: Partial<RunScope> = {}): RunScope {
  assertOptions(overrides, 'fakeRun()', '{ abortSignal, idempotencyKey, progress, ready }');
  const {
    abortSignal = new AbortController().signal,
    idempotencyKey = Position.root(Object).readKey(),
    progress = () => {},
    ready = () => {},
  } = overrides;
  return { abortSignal, idempotencyKey, progress, ready };
}
