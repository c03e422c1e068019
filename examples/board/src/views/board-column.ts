import type { Lane } from '../types.js';
import { emit, find, fromTemplate } from './dom.js';
import type { TaskCard } from './task-card.js';

export const CARD_TYPE = 'application/x-board-card';

/** One column. It emits `add` with a title, and `receive` when a card is dropped on it. */
export class BoardColumn extends HTMLElement {
  readonly #content = fromTemplate('column');
  readonly #heading = find(this.#content, 'h2');
  readonly #count = find(this.#content, '.count');
  readonly #list = find(this.#content, '.cards');
  readonly #input = find<HTMLInputElement>(this.#content, 'input');

  constructor() {
    super();
    this.addEventListener('submit', (event) => {
      event.preventDefault();
      const title = this.#input.value.trim();
      this.#input.value = '';
      if (title) emit(this, 'add', title);
    });
    this.addEventListener('dragover', (event) => {
      if (!event.dataTransfer?.types.includes(CARD_TYPE)) return;
      event.preventDefault();
      this.classList.add('target');
    });
    this.addEventListener('dragleave', () => this.classList.remove('target'));
    this.addEventListener('drop', (event) => this.#onDrop(event));
  }

  get columnId(): string {
    return this.dataset.column ?? '';
  }

  get cards(): TaskCard[] {
    return [...this.#list.children] as TaskCard[];
  }

  connectedCallback(): void {
    this.append(this.#content);
    this.role = 'region';
  }

  show({ id, name, limit, total }: Lane, cards: TaskCard[]): void {
    this.dataset.column = id;
    this.ariaLabel = this.#heading.textContent = name;
    this.#input.ariaLabel = `Add a card to ${name}`;
    this.#count.textContent = limit ? `${total} / ${limit}` : `${total}`;
    this.#list.dataset.empty = total > 0 ? 'No matching cards' : 'No cards';
    this.classList.toggle('full', total >= (limit ?? Infinity));

    for (const card of this.cards) if (!cards.includes(card)) card.remove();
    // A card that is in its place is left alone, and so keeps its caret.
    cards.forEach((card, index) => {
      const occupant = this.#list.children[index] ?? null;
      if (occupant !== card) this.#list.insertBefore(card, occupant);
    });
  }

  #onDrop(event: DragEvent): void {
    const id = event.dataTransfer?.getData(CARD_TYPE);
    if (!id) return;
    event.preventDefault();
    this.classList.remove('target');
    const before = this.cards.find((card) => {
      const { top, height } = card.getBoundingClientRect();
      return event.clientY < top + height / 2;
    })?.cardId;
    if (before !== id) emit(this, 'receive', { id, before });
  }
}

customElements.define('board-column', BoardColumn);
