/**
 * How a consumer holds up a source, which calls it before it pulls its next value. It returns nothing to
 * let the source go on at once, or a promise for the source to await.
 */
export type Ready = () => PromiseLike<unknown> | void;
