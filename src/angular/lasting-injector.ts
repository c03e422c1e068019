import { createEnvironmentInjector, EnvironmentInjector } from '@angular/core';

/** Where Angular keeps an injector's providers. It is private, and emptied as the injector is destroyed. */
type WithRecords = EnvironmentInjector & { records?: Map<unknown, unknown> };

/**
 * An Angular injector that can still be asked after its route is left, since an `undo` or a
 * `finishOnDestroy()` run builds classes then. It ends with the application.
 */
export class LastingInjector {
  /** From the injector itself up to the application's. */
  readonly #chain: WithRecords[] = [];
  readonly #records: (readonly [unknown, unknown])[][];
  #standIn: { parent: EnvironmentInjector; injector: WithRecords } | undefined;

  constructor(injector: EnvironmentInjector) {
    const above = (each: EnvironmentInjector) => each.get(EnvironmentInjector, null, { skipSelf: true });
    for (let each: EnvironmentInjector | null = injector; each; each = above(each)) this.#chain.push(each);
    this.#records = this.#chain.slice(0, -1).map(({ records }) => [...(records ?? [])]);
  }

  /** The injector, or one with the same providers. */
  get current(): EnvironmentInjector | undefined {
    // Angular leaves a destroyed injector's children standing, but they fail on what they would inherit.
    const lost = this.#chain.findLastIndex(({ destroyed }) => destroyed) + 1;
    const parent = this.#chain[lost];
    if (lost === 0 || !parent) return parent;
    if (this.#standIn?.parent !== parent) {
      // It is never destroyed, as that would call `ngOnDestroy` a second time on the route's services.
      const injector: WithRecords = createEnvironmentInjector([], parent);
      for (const [token, record] of this.#records.slice(0, lost).flat()) {
        if (!injector.records?.has(token)) injector.records?.set(token, record);
      }
      this.#standIn = { parent, injector };
    }
    return this.#standIn.injector;
  }
}
