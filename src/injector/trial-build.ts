import type { Class } from './identifier.js';
import type { Injector } from './injector.js';
import { LocalValues } from './locals.js';
import { buildsAnew } from './provider.js';

interface Built {
  readonly type: Class<unknown>;
  readonly injector: Injector;
  readonly instance: unknown;
  readonly isFresh: boolean;
}

/** The commands, guards and hooks that `verify({ build: true })` has constructed. */
export class TrialBuild {
  readonly #built: Built[] = [];

  /** The instance that stands for a command, for a hook that injects it. */
  find(type: unknown): Built | undefined {
    return this.#built.findLast(
      (each) => each.type === type || (each.instance as object)?.constructor === type,
    );
  }

  /** Throws what a run would meet. `given` are the classes, built earlier, that it takes from its run. */
  obtain(type: Class<unknown>, injector: Injector, given: Iterable<Class<unknown>>): void {
    if (this.#built.some((each) => each.type === type && each.injector === injector)) return;
    const provider = injector.providerOf(type, undefined);
    const locals = new LocalValues(Array.from(given, (id) => ({ id, value: this.find(id)?.instance })));
    const instance = injector.obtain(type, locals);
    this.#built.push({ type, injector, instance, isFresh: !provider || buildsAnew(provider) });
  }

  /** Runs the `@preDestroy` of whatever a run would have destroyed, newest first. */
  destroy(report: (error: unknown, type: Class<unknown>) => void): void {
    for (const { type, injector, instance, isFresh } of this.#built.splice(0).reverse()) {
      if (!isFresh) continue;
      let isOver = false;
      injector.builder.destroy(instance as object, (error) => {
        if (isOver) injector.singletons.watcher?.failed(error, instance);
        else report(error, type);
      });
      isOver = true;
    }
  }
}
