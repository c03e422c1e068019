/** An item's place in a {@link LinkedList}. */
export interface Link<T> {
  readonly item: T;
  previous: Link<T> | undefined;
  next: Link<T> | undefined;
}

/** A queue that can also give up an item from its middle. Arrays and Sets take linear time for one or the other. */
export class LinkedList<T> {
  size = 0;
  #head: Link<T> | undefined;
  #tail: Link<T> | undefined;

  get first(): T | undefined {
    return this.#head?.item;
  }

  push(item: T): Link<T> {
    const link: Link<T> = { item, previous: this.#tail, next: undefined };
    if (this.#tail) this.#tail.next = link;
    else this.#head = link;
    this.#tail = link;
    this.size++;
    return link;
  }

  shift(): T | undefined {
    const link = this.#head;
    if (link) this.remove(link);
    return link?.item;
  }

  /** Does nothing if the link has already left. */
  remove(link: Link<T>): void {
    const { previous, next } = link;
    if (previous) previous.next = next;
    else if (this.#head === link) this.#head = next;
    else return;
    if (next) next.previous = previous;
    else this.#tail = previous;
    link.previous = link.next = undefined;
    this.size--;
  }

  toArray(): T[] {
    const items: T[] = [];
    for (let link = this.#head; link; link = link.next) items.push(link.item);
    return items;
  }
}
