import type { Identifier } from '../../injector/index.js';
import type { Filter } from './filter.js';

const GROUPS = ['allOf', 'anyOf', 'noneOf'] as const;
type Group = (typeof GROUPS)[number];

/** The three lists behind a `TypeMatcher` or a `PackageMatcher`. */
export abstract class Conditions<T> implements Filter {
  readonly allOf = new Set<T>();
  readonly anyOf = new Set<T>();
  readonly noneOf = new Set<T>();
  isLocked = false;
  abstract readonly isByClass: boolean;
  protected abstract readonly owner: string;

  get description(): string {
    return GROUPS.filter((group) => this[group].size > 0)
      .map((group) => `${group}(${Array.from(this[group], (entry) => this.label(entry)).join(', ')})`)
      .join('.');
  }

  add(group: Group, given: readonly unknown[], method: string = group): void {
    const caller = `${this.owner}.${method}()`;
    if (this.isLocked) {
      throw new Error(`Cannot call ${caller}: the matcher has been used or locked. Make another one.`);
    }
    const entries = given.flat(Infinity).map((entry) => this.checked(entry, caller));
    for (const entry of entries) this[group].add(entry);
  }

  /** Locks the lists for a mapping. An empty matcher could then never match. */
  toFilter(caller: string): Filter {
    if (this.#isEmpty) {
      throw new TypeError(
        `${caller} got an empty ${this.owner}, which matches nothing. Give it a condition first.`,
      );
    }
    this.isLocked = true;
    return this;
  }

  matches(item: unknown): boolean {
    this.isLocked = true;
    for (const entry of this.allOf) if (!this.holds(item, entry)) return false;
    for (const entry of this.noneOf) if (this.holds(item, entry)) return false;
    for (const entry of this.anyOf) if (this.holds(item, entry)) return true;
    return this.anyOf.size === 0 && !this.#isEmpty;
  }

  equals(other: Filter): boolean {
    const isSame = (mine: Set<T>, theirs: Set<unknown>) =>
      mine.size === theirs.size && [...mine].every((entry) => theirs.has(entry));
    return other instanceof Conditions && GROUPS.every((group) => isSame(this[group], other[group]));
  }

  abstract supplies(id: Identifier): boolean;
  protected abstract holds(item: unknown, entry: T): boolean;
  protected abstract checked(entry: unknown, caller: string): T;
  protected abstract label(entry: T): string;

  get #isEmpty(): boolean {
    return GROUPS.every((group) => this[group].size === 0);
  }
}
