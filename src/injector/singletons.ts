import type { Builder } from './builder.js';

/** The context that an injector belongs to. */
export interface SingletonWatcher {
  built(instance: object): void;
  failed(error: unknown, culprit: unknown): void;
}

/** The end of one singleton. Whatever fails, at once or later, goes to `report`. */
export interface Destruction {
  readonly culprit: unknown;
  destroy(report: (error: unknown) => void): void;
}

/** The singletons that one injector has built, oldest first. */
export class Singletons {
  /** Without one, a failing `@preDestroy` throws to the caller once the others have run. */
  watcher: SingletonWatcher | undefined;
  readonly #builder: Builder;
  readonly #alive: object[] = [];

  constructor(builder: Builder) {
    this.#builder = builder;
  }

  keep(instance: object): void {
    this.#alive.push(instance);
    this.watcher?.built(instance);
  }

  destroy(instance: unknown): void {
    const index = this.#alive.indexOf(instance as object);
    if (index >= 0) this.destroyAll(this.#alive.splice(index, 1));
  }

  /** Empties the list from its end, so a singleton that a `@preDestroy` builds is destroyed too. */
  destroyAll(instances = this.#alive): void {
    this.runEach(() => {
      const culprit = instances.pop();
      return culprit && { culprit, destroy: (report) => this.#builder.destroy(culprit, report) };
    });
  }

  /** A failure stops none of the others. */
  runEach(next: () => Destruction | undefined): void {
    const errors: unknown[] = [];
    let returned = false;
    for (let each; (each = next());) {
      const { culprit } = each;
      each.destroy((error) => {
        if (this.watcher) this.watcher.failed(error, culprit);
        else if (returned) throw error;
        else errors.push(error);
      });
    }
    returned = true;
    if (errors.length > 1) throw new AggregateError(errors, `${errors.length} @preDestroy methods failed.`);
    if (errors.length > 0) throw errors[0];
  }
}
