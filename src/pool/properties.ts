import { misuse } from '../injector/index.js';

/** Values to set on each object that is built. The class alone decides `T`, so a misspelt key does not compile. */
export type Properties<T> = Partial<NoInfer<T>>;

export function assertProperties(properties: unknown, caller: string): void {
  if (properties === undefined) return;
  if (typeof properties !== 'object' || properties === null || Array.isArray(properties)) {
    throw misuse(caller, 'its properties as an object', properties);
  }
}
