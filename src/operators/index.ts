export {
  AsyncVariable,
  captureAsyncContext,
  inAsyncContext,
  isNativePromise,
  within,
  type Around,
  type AsyncContext,
} from './async-context.js';
export { Backlog, type Job } from './backlog.js';
export { Changes } from './changes.js';
export { flatten, type Indexed } from './flatten.js';
export { LinkedList, type Link } from './linked-list.js';
export { asStream, isThenable, toObservable } from './outcomes.js';
export { pipeFlat } from './pipe-flat.js';
