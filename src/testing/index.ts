export { dispatched } from './dispatched.js';
export { ExplorationError, type Finding } from './exploration-error.js';
export { explore } from './explore.js';
export { fakeRun } from './fake-run.js';
export { InjectedFault, type Fault } from './faults.js';
export type { ExploreOptions } from './options.js';
export { stub, type Stub } from './stub.js';
