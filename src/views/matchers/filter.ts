import { misuse, nameOf, type Identifier } from '../../injector/index.js';

/** Says which views a mapping is for. Any object with this method will do. */
export interface Matcher {
  /** Whether the mapping is for this item. */
  matches(item: unknown): boolean;
}

/** A matcher as a mapping needs it: fixed, comparable and able to describe itself. */
export interface Filter extends Matcher {
  readonly description: string;
  /** Whether an item's prototype alone decides, so that the answer can be kept. */
  readonly isByClass: boolean;
  /** Whether a matching view may be injected as `id`, as far as can be told without one. */
  supplies(id: Identifier): boolean;
  equals(other: Filter): boolean;
}

/** The method by which the library's own matchers lock themselves and give their filter. */
export const TO_FILTER = Symbol('to filter');

export function toFilter(matcher: Matcher, caller: string): Filter {
  const given = matcher as (Partial<Matcher> & { [TO_FILTER]?(caller: string): Filter }) | null | undefined;
  if (typeof given?.matches !== 'function') throw misuse(caller, 'an object with matches(item)', matcher);
  return given[TO_FILTER]?.(caller) ?? new CustomFilter(matcher);
}

class CustomFilter implements Filter {
  readonly isByClass = false;
  readonly description: string;

  constructor(readonly matcher: Matcher) {
    const name = nameOf(matcher);
    this.description = name === 'Object' ? 'custom matcher' : name;
  }

  matches(item: unknown): boolean {
    return this.matcher.matches(item);
  }

  supplies(): boolean {
    return false;
  }

  equals(other: Filter): boolean {
    return other instanceof CustomFilter && other.matcher === this.matcher;
  }
}
