import { BehaviorSubject, filter, map } from 'rxjs';
import type { Board, Card, Direction, Edit, Lane, Place, ShownCard } from './types.js';

/** `cards` are what the server has confirmed. The board shows them with the `unsent` edits on top. */
interface State extends Board {
  readonly unsent: readonly Edit[];
  /** The ids that the current search leaves out. A card added since then stays in sight. */
  readonly hidden: ReadonlySet<string>;
}

/** What the board holds. Only commands change it. */
export class BoardModel {
  readonly #state = new BehaviorSubject<State>({ columns: [], cards: [], unsent: [], hidden: new Set() });
  readonly #seen = new Set<string>();
  readonly #refused = new Set<string>();
  readonly lanes$ = this.#state.pipe(map(toLanes));
  /** What the server has confirmed, once there is any. */
  readonly loaded$ = this.#state.pipe(
    filter(({ columns }) => columns.length > 0),
    map(({ columns, cards }): Board => ({ columns, cards })),
  );
  /** How many cards have an edit that is unsent. */
  readonly unsentCount$ = this.#state.pipe(map(({ unsent }) => new Set(unsent.map(({ id }) => id)).size));

  load({ columns, cards }: Board): void {
    this.#change({ columns, cards });
  }

  has(id: string): boolean {
    return shownCards(this.#state.value).some((card) => card.id === id);
  }

  get(id: string): Card {
    const shown = shownCards(this.#state.value).find((each) => each.id === id);
    if (!shown) throw new Error('That card is no longer on the board.');
    const { isUnsent: _, ...card } = shown;
    return card;
  }

  hasSeen({ editId }: Edit): boolean {
    return this.#seen.has(editId);
  }

  wasRefused({ editId }: Edit): boolean {
    return this.#refused.has(editId);
  }

  showUnsent(edit: Edit): void {
    this.#seen.add(edit.editId);
    this.#change({ unsent: [...this.#state.value.unsent, edit] });
  }

  /** `answer` is the card as the server has it, `null` if it is gone, or `undefined` if the edit was skipped. */
  confirm(edit: Edit, answer: Card | null | undefined): void {
    const { cards, unsent } = this.#state.value;
    const others = answer === undefined ? cards : cards.filter(({ id }) => id !== edit.id);
    this.#change({
      cards: answer ? [...others, answer] : others,
      unsent: unsent.filter((each) => each !== edit),
    });
  }

  refuse(edit: Edit): void {
    this.#refused.add(edit.editId);
    this.#change({ unsent: this.#state.value.unsent.filter((each) => each !== edit) });
  }

  /** With no argument, it shows every card. */
  showOnly(found?: readonly Card[]): void {
    const hidden = new Set(found && shownCards(this.#state.value).map(({ id }) => id));
    for (const { id } of found ?? []) hidden.delete(id);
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

function shownCards({ cards, unsent }: State): ShownCard[] {
  const shown = new Map(cards.map((card) => [card.id, { ...card, isUnsent: false }]));
  for (const edit of unsent) {
    const card = shown.get(edit.id);
    if (edit.kind === 'add') shown.set(edit.id, { ...edit.card, isUnsent: true });
    else if (edit.kind === 'remove') shown.delete(edit.id);
    else if (card) shown.set(edit.id, { ...card, ...edit.changes, isUnsent: true });
  }
  return [...shown.values()];
}

function cardsOf(state: State, column: string): ShownCard[] {
  return shownCards(state)
    .filter((card) => card.column === column)
    .sort((a, b) => a.rank - b.rank);
}

function toLanes(state: State): Lane[] {
  return state.columns.map((column) => {
    const cards = cardsOf(state, column.id);
    return { ...column, total: cards.length, cards: cards.filter(({ id }) => !state.hidden.has(id)) };
  });
}
