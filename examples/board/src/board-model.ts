import { BehaviorSubject, map } from 'rxjs';
import type { Card, Column, Direction, Lane, Place } from './types.js';

interface State {
  readonly columns: readonly Column[];
  readonly cards: readonly Card[];
  /** The ids that the current search leaves out. A card added since then stays in sight. */
  readonly hidden: ReadonlySet<string>;
}

/** What the board holds. Only commands change it. */
export class BoardModel {
  readonly #state = new BehaviorSubject<State>({ columns: [], cards: [], hidden: new Set() });
  readonly lanes$ = this.#state.pipe(map(toLanes));

  load(columns: Column[], cards: Card[]): void {
    this.#change({ columns, cards });
  }

  has(id: string): boolean {
    return this.#state.value.cards.some((card) => card.id === id);
  }

  get(id: string): Card {
    const card = this.#state.value.cards.find((each) => each.id === id);
    if (!card) throw new Error('That card is no longer on the board.');
    return card;
  }

  add(card: Card): void {
    this.#change({ cards: [...this.#state.value.cards, card] });
  }

  update(id: string, changes: Partial<Card>): void {
    this.#change({
      cards: this.#state.value.cards.map((card) => (card.id === id ? { ...card, ...changes } : card)),
    });
  }

  remove(id: string): void {
    this.#change({ cards: this.#state.value.cards.filter((card) => card.id !== id) });
  }

  showOnly(found: readonly Card[] = this.#state.value.cards): void {
    const hidden = new Set(this.#state.value.cards.map(({ id }) => id));
    for (const { id } of found) hidden.delete(id);
    this.#change({ hidden });
  }

  /** The place ahead of the card `before`, or else at the column's end. */
  placeIn(column: string, before?: string): Place {
    const cards = cardsOf(this.#state.value, column);
    const index = cards.findIndex(({ id }) => id === before);
    const next = cards[index];
    if (!next) return { column, rank: (cards.at(-1)?.rank ?? 0) + 1 };
    return { column, rank: (next.rank + (cards[index - 1]?.rank ?? next.rank - 2)) / 2 };
  }

  /** One step from where a card is, unless that is off the board. */
  placeBeside(id: string, direction: Direction): Place | undefined {
    const lanes = toLanes(this.#state.value);
    const at = lanes.findIndex((lane) => lane.id === this.get(id).column);
    const { id: column, cards } = lanes[at] as Lane;
    const row = cards.findIndex((card) => card.id === id);
    if (direction === 'up') return cards[row - 1] && this.placeIn(column, cards[row - 1]?.id);
    if (direction === 'down') return cards[row + 1] && this.placeIn(column, cards[row + 2]?.id);
    const lane = lanes[at + (direction === 'left' ? -1 : 1)];
    return lane && this.placeIn(lane.id, lane.cards[row]?.id);
  }

  #change(changes: Partial<State>): void {
    this.#state.next({ ...this.#state.value, ...changes });
  }
}

function cardsOf({ cards }: State, column: string): Card[] {
  return cards.filter((card) => card.column === column).sort((a, b) => a.rank - b.rank);
}

function toLanes(state: State): Lane[] {
  return state.columns.map((column) => {
    const cards = cardsOf(state, column.id);
    return { ...column, total: cards.length, cards: cards.filter(({ id }) => !state.hidden.has(id)) };
  });
}
