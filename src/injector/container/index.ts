import { Container } from 'inversify';

/**
 * Makes a root injector's own container. Apart from the decorators, this is the only use of inversify's code.
 * rxlegs imports the file by the package's name, so that the `rxlegs-slim` condition can swap it for slim.ts.
 * A `#` import would do the same, but breaks `ng serve`.
 */
export function createContainer(): Container {
  return new Container({ jitless: true });
}
