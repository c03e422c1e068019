import { preDestroy } from 'rxlegs';

/** What `work` throws. */
export function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}

/** A class with this name that keeps what its static list injects, as `given`. */
export function needing(name, ...inject) {
  return {
    [name]: class {
      static inject = inject;
      constructor(...given) {
        this.given = given;
      }
    },
  }[name];
}

/** The same, with a `@preDestroy` that writes its name to `log` and then calls `then`. */
export function closing(log, name, inject = [], then = () => {}) {
  const type = needing(name, ...inject);
  type.prototype.close = () => (log.push(name), then());
  preDestroy()(type.prototype, 'close');
  return type;
}
