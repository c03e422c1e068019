import { inject } from 'rxlegs';
import { Mediator } from 'rxlegs/views';
import { BoardModel } from '../board-model.js';
import { Add, Move } from '../signals.js';
import type { BoardColumn } from '../views/board-column.js';

export class ColumnMediator extends Mediator<BoardColumn> {
  @inject(BoardModel) board!: BoardModel;

  initialize(column: BoardColumn) {
    this.addViewListener('add', ({ detail: title }: CustomEvent<string>) =>
      this.dispatch(Add, {
        id: crypto.randomUUID(),
        title,
        label: 'task',
        ...this.board.placeIn(column.columnId),
      }),
    );
    this.addViewListener(
      'receive',
      ({ detail: { id, before } }: CustomEvent<{ id: string; before?: string }>) =>
        this.dispatch(Move, { id, to: this.board.placeIn(column.columnId, before) }),
    );
  }
}
