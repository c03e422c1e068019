export type Label = 'task' | 'feature' | 'bug' | 'design';

export interface Column {
  readonly id: string;
  readonly name: string;
  /** The server refuses to put more cards than this in the column. */
  readonly limit?: number;
}

/** Cards are sorted by `rank`, so a move changes only the card that moves. */
export interface Place {
  readonly column: string;
  readonly rank: number;
}

export interface Card extends Place {
  readonly id: string;
  readonly title: string;
  readonly label: Label;
}

export interface Board {
  readonly columns: readonly Column[];
  readonly cards: readonly Card[];
}

/** What happens to the card with this `id`. */
export type Change = { readonly id: string } & (
  | { readonly kind: 'add'; readonly card: Card }
  | { readonly kind: 'update'; readonly changes: Partial<Card> }
  | { readonly kind: 'remove' }
);

/** A change on its way to the server. */
export type Edit = Change & { readonly editId: string };

export interface ShownCard extends Card {
  /** The server has yet to hear of an edit of it. */
  readonly isUnsent: boolean;
}

/** A column with the cards to show. `total` also counts those that a search hides. */
export interface Lane extends Column {
  readonly cards: readonly ShownCard[];
  readonly total: number;
}

export interface Activity {
  readonly id: string;
  readonly title: string;
  readonly action: string;
  readonly time: number;
}

export type Direction = 'left' | 'right' | 'up' | 'down';
