import { windowOf } from './window-of.js';
import { unshadowed } from './unshadowed.js';

const ELEMENT_NODE = 1;

interface Lender {
  isLent(node: Node): boolean;
  left(node: Node): unknown;
}

/** Watches one element for lent renderers that leave it, at any depth. */
export class ManagedList {
  readonly #element: Node;
  readonly #lender: Lender;
  readonly #observer: MutationObserver;
  readonly #inside = new Set<Node>();
  readonly #removed = new Set<Node>();

  constructor(element: Element | ShadowRoot, lender: Lender) {
    const { MutationObserver } = windowOf(element, 'manage()');
    this.#element = unshadowed(element);
    this.#lender = lender;
    this.#observer = new MutationObserver((records) => this.#settle(records));
    this.#observer.observe(element, { childList: true, subtree: true });
    for (const child of unshadowed(element).children) this.#collect(child, this.#inside);
  }

  contains(node: Node): boolean {
    return this.#element.contains(node);
  }

  /** Disregards whatever has happened to a renderer so far. */
  forget(renderer: object): void {
    const records = this.#observer.takeRecords();
    if (records.length > 0) queueMicrotask(() => this.#settle([]));
    this.#read(records);
    for (const set of [this.#inside, this.#removed]) (set as Set<object>).delete(renderer);
  }

  /** Renderers that have left already are still taken back. */
  close(): void {
    const records = this.#observer.takeRecords();
    this.#observer.disconnect();
    this.#read(records);
    this.#inside.clear();
    if (this.#removed.size > 0) queueMicrotask(() => this.#settle([]));
  }

  #read(records: MutationRecord[]): void {
    let lostWrapper = false;
    for (const { addedNodes, removedNodes } of records) {
      for (const node of addedNodes) this.#collect(node, this.#inside);
      for (const node of removedNodes) {
        this.#collect(node, this.#removed);
        lostWrapper ||= unshadowed(node).nodeType === ELEMENT_NODE && !this.#inside.has(node);
      }
    }
    // jsdom does not report what is taken out of a subtree that has just been removed.
    if (lostWrapper) for (const node of this.#inside) if (!this.contains(node)) this.#removed.add(node);
  }

  #collect(node: Node, into: Set<Node>): void {
    if (this.#lender.isLent(node)) into.add(node);
    const { firstElementChild } = unshadowed(node) as Partial<Element>;
    for (let child = firstElementChild; child; child = unshadowed(child).nextElementSibling)
      this.#collect(child, into);
  }

  #settle(records: MutationRecord[]): void {
    this.#read(records);
    const errors: unknown[] = [];
    for (const node of this.#removed) {
      this.#removed.delete(node);
      if (this.contains(node)) continue;
      this.#inside.delete(node);
      try {
        if (this.#lender.isLent(node)) this.#lender.left(node);
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 1) throw new AggregateError(errors, `${errors.length} renderers failed to reset.`);
    if (errors.length > 0) throw errors[0];
  }
}
