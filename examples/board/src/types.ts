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

/** A column with the cards to show. `total` also counts those that a search hides. */
export interface Lane extends Column {
  readonly cards: readonly Card[];
  readonly total: number;
}

export interface Activity {
  readonly id: string;
  readonly title: string;
  readonly action: string;
  readonly time: number;
}

export type Direction = 'left' | 'right' | 'up' | 'down';
