import { unshadowed } from '../../pool/unshadowed.js';

export type Container = Element | ShadowRoot;

/** Marks a shadow root whose content is no part of the app, as the inspector's is not. */
export const UNWATCHED = Symbol('unwatched');

/** Hears of the views in its containers. It never throws. */
export interface Owner {
  isClosing(): boolean;
  arrived(view: object): void;
  left(view: object): void;
}

/**
 * Where an element or shadow root was last seen. The places form a copy of the watched DOM, because by the
 * time a removal is reported, the removed subtree may no longer hold what it held.
 */
export class Place {
  /** A container has none. */
  parent: Place | undefined;
  firstChild: Place | undefined;
  next: Place | undefined;
  /** Whose view it should be. It is unset once the node has left. */
  owner: Owner | undefined;
  /** Who has heard that it arrived, and not yet that it left. */
  told: Owner | undefined;
  observer: MutationObserver | undefined;
  /** Keeps one batch of changes from walking a subtree twice. */
  surveyedIn: object | undefined;
  /** For reading the node's DOM properties. */
  readonly dom: Container;
  #previous: Place | undefined;
  #lastChild: Place | undefined;

  constructor(
    readonly node: Container,
    readonly isShadowRoot: boolean,
  ) {
    this.dom = unshadowed(node);
  }

  /** The node's parent in the real DOM, now. */
  get actualParent(): Node | null {
    return this.isShadowRoot ? (this.node as ShadowRoot).host : this.dom.parentNode;
  }

  get hasMoved(): boolean {
    return this.parent !== undefined && this.parent.node !== this.actualParent;
  }

  /** This place or the nearest one above it that is out of date. */
  nearestMoved(): Place | undefined {
    if (this.hasMoved) return this;
    let above = this.parent;
    while (above && !above.hasMoved) above = above.parent;
    return above;
  }

  moveTo(parent: Place | undefined): void {
    if (this.parent) {
      if (this.#previous) this.#previous.next = this.next;
      else this.parent.firstChild = this.next;
      if (this.next) this.next.#previous = this.#previous;
      else this.parent.#lastChild = this.#previous;
    }
    this.parent = parent;
    this.next = undefined;
    this.#previous = parent && parent.#lastChild;
    if (!parent) return;
    if (this.#previous) this.#previous.next = this;
    else parent.firstChild = this;
    parent.#lastChild = this;
  }

  stopObserving(): void {
    this.observer?.disconnect();
    this.observer = undefined;
  }
}
