export { dispatched } from './dispatched.js';
export { fakeRun } from './fake-run.js';
export { stub, type Stub } from './stub.js';
