import type { Card, Direction, ShownCard } from '../types.js';
import { directionOf, emit, find, fromTemplate } from './dom.js';

/** One card. It emits `rename`, `nudge` and `remove`, and knows nothing of the app. */
export class TaskCard extends HTMLElement {
  readonly #content = fromTemplate('card');
  readonly #heading = find(this.#content, '.title');
  readonly #label = find(this.#content, '.label');
  readonly #unsent = find(this.#content, '.unsent');
  #card: Card | undefined;

  constructor() {
    super();
    this.addEventListener('keydown', (event) => this.#onKey(event));
    this.addEventListener('click', ({ target }) => this.#onClick(target as Element));
    this.#heading.addEventListener('blur', () => this.#setEditing(false));
    this.#heading.addEventListener('input', () => {
      const title = this.#heading.textContent.replace(/\s+/g, ' ').trim();
      if (title) emit(this, 'rename', title);
    });
  }

  get cardId(): string {
    return this.#card?.id ?? '';
  }

  connectedCallback(): void {
    this.append(this.#content);
    Object.assign(this, { role: 'listitem', tabIndex: 0, draggable: true });
  }

  show(card: ShownCard): void {
    this.#card = card;
    this.ariaLabel = card.title;
    this.#label.textContent = this.#label.dataset.label = card.label;
    this.#unsent.hidden = !card.isUnsent;
    if (!this.#heading.isContentEditable) this.#heading.textContent = card.title;
  }

  /** Marks the card for a moment, when the server has refused to change it. */
  flag(): void {
    this.classList.add('refused');
    this.addEventListener('animationend', () => this.classList.remove('refused'), { once: true });
  }

  /** Readies the element for another card. */
  reset(): void {
    this.#card = undefined;
    this.className = '';
    this.#setEditing(false);
  }

  #setEditing(isEditing: boolean): void {
    this.#heading.contentEditable = isEditing ? 'plaintext-only' : 'false';
    this.#heading.role = isEditing ? 'textbox' : null;
    this.#heading.ariaLabel = isEditing ? 'Title' : null;
    this.draggable = !isEditing;
    if (!isEditing) return void (this.#heading.textContent = this.#card?.title ?? '');
    this.#heading.focus();
    getSelection()?.selectAllChildren(this.#heading);
  }

  #onClick(target: Element): void {
    const action = target.closest<HTMLElement>('[data-action]')?.dataset.action;
    if (action === 'remove') emit(this, 'remove');
    else if (action) emit(this, 'nudge', action as Direction);
    else if (target === this.#heading && !this.#heading.isContentEditable) this.#setEditing(true);
  }

  #onKey(event: KeyboardEvent): void {
    const { key, shiftKey, target, isComposing } = event;
    const direction = directionOf(event);
    if (target === this.#heading && !isComposing && (key === 'Enter' || key === 'Escape')) this.focus();
    else if (target !== this) return;
    else if (direction && shiftKey) emit(this, 'nudge', direction);
    else if (key === 'Delete' || key === 'Backspace') emit(this, 'remove');
    else if (key === 'Enter') this.#setEditing(true);
    else return;
    event.preventDefault();
  }
}

customElements.define('task-card', TaskCard);
