/** Not `instanceof`: zone.js replaces `Promise`, and under jest Node's own promises are of another realm. */
export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}
