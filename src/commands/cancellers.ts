import { Subscription, type Observable } from 'rxjs';
import type { Runtime } from '../run/index.js';
import { stopAll } from '../signals/index.js';
import { acceptedRuns } from './accepted-run.js';
import type { Mapping } from './mapping.js';

type Group = { readonly mappings: Set<Mapping>; readonly subscription: Subscription };

/**
 * The `cancelOn` triggers of one context. Mappings that share one are cancelled together: one by one,
 * the first would free a shared lane for a waiting run of the second.
 */
export class Cancellers {
  readonly #runtime: Runtime;
  readonly #groups = new Map<Observable<unknown>, Group>();

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  /** Returns its remover. */
  add(trigger: Observable<unknown>, mapping: Mapping): () => void {
    const known = this.#groups.get(trigger);
    const group = known ?? { mappings: new Set(), subscription: new Subscription() };
    group.mappings.add(mapping);
    if (!known) this.#listen(trigger, group);
    return () => {
      group.mappings.delete(mapping);
      if (group.mappings.size === 0) group.subscription.unsubscribe();
    };
  }

  #listen(trigger: Observable<unknown>, group: Group): void {
    const { mappings, subscription } = group;
    this.#groups.set(trigger, group);
    subscription.add(() => this.#groups.delete(trigger));
    subscription.add(
      trigger.subscribe({
        next: () => this.#cancel(mappings),
        error: (error: unknown) => {
          subscription.unsubscribe();
          [...mappings][0]?.triggerFailed(error, trigger);
        },
        complete: () => subscription.unsubscribe(),
      }),
    );
  }

  #cancel(mappings: ReadonlySet<Mapping>): void {
    const runs = acceptedRuns(this.#runtime).flatMap(({ mapping, run }) =>
      mapping && mappings.has(mapping) ? run : [],
    );
    stopAll(runs, 'cancelled');
  }
}
