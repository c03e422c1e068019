import type { Context } from '../context/index.js';
import type { Mapping } from './mapping.js';
import { Mappings } from './mappings.js';
import { Mediation, type Cause, type Keeper } from './mediation.js';

/** The live mediators of one context, by view. */
export class Mediations implements Keeper {
  readonly mappings = new Mappings();
  // The lists are replaced, never changed, since a mediator may start or end another while one is walked.
  readonly #byView = new Map<object, readonly Mediation[]>();
  /** The views being mediated just now. One that is unmediated meanwhile is struck out, and gets no more. */
  readonly #starting: (object | undefined)[] = [];

  constructor(readonly context: Context) {}

  start(view: object, cause: Cause): void {
    const candidates = this.mappings.candidatesFor(view);
    if (candidates.length === 0) return;
    const depth = this.#starting.push(view) - 1;
    for (const { mapping, certain } of candidates) {
      if (this.context.runtime.closed || !this.#starting[depth]) break;
      if (cause === 'automatic' && !mapping.createsAutomatically) continue;
      if (!certain && !this.#matches(mapping, view)) continue;

      const live = this.#byView.get(view);
      const twin = live?.find((each) => each.mapping.joins(mapping.filter, mapping.mediator));
      twin?.repeat(cause);
      if (twin) continue;
      const mediation = new Mediation(mapping, view, this);
      this.#byView.set(view, live ? [...live, mediation] : [mediation]);
      mediation.start(cause === 'automatic');
    }
    this.#starting.pop();
  }

  end(view: object, cause: Cause): void {
    for (let depth; (depth = this.#starting.indexOf(view)) >= 0;) this.#starting[depth] = undefined;
    const live = this.#byView.get(view);
    if (!live) return;
    for (const mediation of live)
      if (cause === 'manual' || mediation.mapping.removesAutomatically) mediation.end();
  }

  forget(mediation: Mediation, cameBack: Cause | undefined): void {
    const { view } = mediation;
    const rest = this.#byView.get(view)?.filter((each) => each !== mediation);
    if (rest?.length) this.#byView.set(view, rest);
    else this.#byView.delete(view);
    if (cameBack) this.start(view, cameBack);
  }

  close(): void {
    this.mappings.remove(() => true);
    for (const view of [...this.#byView.keys()]) this.end(view, 'manual');
  }

  #matches(mapping: Mapping, view: object): boolean {
    try {
      return mapping.filter.matches(view);
    } catch (error) {
      this.context.runtime.report(error, mapping.source, view);
      return false;
    }
  }
}
