import { isConstructor, misuse, type Identifier } from '../../injector/index.js';
import type { Filter } from './filter.js';
import { unshadowed } from '../../pool/unshadowed.js';

/** Matches elements by a CSS selector. */
export class SelectorFilter implements Filter {
  readonly isByClass = false;
  readonly description: string;
  #isInvalid = false;

  constructor(selector: string, caller: string) {
    if (typeof selector !== 'string' || !selector.trim()) throw misuse(caller, 'a CSS selector', selector);
    this.description = selector.trim();
  }

  matches(item: unknown): boolean {
    const element = unshadowed(item as Element);
    if (this.#isInvalid || element.nodeType !== 1 || typeof element.matches !== 'function') return false;
    try {
      return element.matches(this.description);
    } catch (error) {
      // Only an element can judge a selector. One report will do, and not one for each element of the page.
      this.#isInvalid = (error as Partial<Error> | undefined)?.name === 'SyntaxError';
      throw error;
    }
  }

  /** A selector does not tell the element's class, so any class of element may be right. */
  supplies(id: Identifier): boolean {
    return isConstructor(id) && ('nodeType' in id.prototype || id.name === 'EventTarget');
  }

  equals(other: Filter): boolean {
    return other instanceof SelectorFilter && other.description === this.description;
  }
}
