import type { Direction, Lane } from '../types.js';
import { BoardColumn, CARD_TYPE } from './board-column.js';
import { directionOf } from './dom.js';
import { TaskCard } from './task-card.js';

/** The columns, and what goes on between them: focus, dragging, and cards that slide to their place. */
export class TaskBoard extends HTMLElement {
  constructor() {
    super();
    this.addEventListener('keydown', (event) => {
      const direction = directionOf(event);
      if (!direction || event.shiftKey || !(event.target instanceof TaskCard)) return;
      event.preventDefault();
      this.#neighbour(event.target, direction)?.focus();
    });
    this.addEventListener('dragstart', ({ target, dataTransfer }) => {
      if (target instanceof TaskCard) dataTransfer?.setData(CARD_TYPE, target.cardId);
    });
  }

  get #columns(): BoardColumn[] {
    return [...this.children] as BoardColumn[];
  }

  get #cards(): Map<string, TaskCard> {
    return new Map(this.#columns.flatMap(({ cards }) => cards.map((card) => [card.cardId, card] as const)));
  }

  show(lanes: readonly Lane[], newCard: () => TaskCard): void {
    const known = this.#cards;
    const boxes = new Map([...known.values()].map((card) => [card, card.getBoundingClientRect()]));
    const focused = document.activeElement?.closest<TaskCard>('task-card');
    const heirs = focused
      ? [focused, ...(['down', 'up', 'left', 'right'] as const).map((way) => this.#neighbour(focused, way))]
      : [];

    lanes.forEach((lane, index) => {
      const column = this.#columns[index] ?? this.appendChild(new BoardColumn());
      const cards = lane.cards.map((card) => {
        const element = known.get(card.id) ?? newCard();
        element.show(card);
        return element;
      });
      column.show(lane, cards);
    });

    // Moving or removing an element takes the focus from it.
    if (!this.contains(document.activeElement)) heirs.find((card) => card?.isConnected)?.focus();
    for (const [card, box] of boxes) if (card.isConnected) slide(card, box);
  }

  flag(id: string): void {
    this.#cards.get(id)?.flag();
  }

  #neighbour(card: TaskCard, direction: Direction): TaskCard | undefined {
    const grid = this.#columns.map(({ cards }) => cards).filter((cards) => cards.length > 0);
    const column = grid.findIndex((cards) => cards.includes(card));
    const row = grid[column]?.indexOf(card) ?? 0;
    if (direction === 'up' || direction === 'down')
      return grid[column]?.[row + (direction === 'up' ? -1 : 1)];
    const beside = grid[column + (direction === 'left' ? -1 : 1)];
    return beside?.[row] ?? beside?.at(-1);
  }
}

function slide(card: TaskCard, from: DOMRect): void {
  const to = card.getBoundingClientRect();
  if ((from.x === to.x && from.y === to.y) || matchMedia('(prefers-reduced-motion)').matches) return;
  const translate = [`${from.x - to.x}px ${from.y - to.y}px`, '0 0'];
  card.animate({ translate }, { duration: 200, easing: 'ease-out' });
}

customElements.define('task-board', TaskBoard);
