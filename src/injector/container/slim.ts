import type { createContainer as full } from './index.js';

/** Stands in for index.ts under the `rxlegs-slim` condition, which keeps inversify out of a bundle. */
export const createContainer: typeof full = () => {
  throw new Error(
    'injector.container is left out by the "rxlegs-slim" export condition. Remove the condition, or pass a container of your own: new Context({ container }).',
  );
};
