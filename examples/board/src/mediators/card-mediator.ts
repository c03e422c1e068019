import { inject } from 'rxlegs';
import { Mediator } from 'rxlegs/views';
import { BoardModel } from '../board-model.js';
import { Move, Remove, Rename } from '../signals.js';
import type { Direction } from '../types.js';
import type { TaskCard } from '../views/task-card.js';

export class CardMediator extends Mediator<TaskCard> {
  @inject(BoardModel) board!: BoardModel;

  initialize(card: TaskCard) {
    this.addViewListener('remove', () => this.dispatch(Remove, { id: card.cardId }));
    this.addViewListener('rename', ({ detail: title }: CustomEvent<string>) =>
      this.dispatch(Rename, { id: card.cardId, title }),
    );
    this.addViewListener('nudge', ({ detail: direction }: CustomEvent<Direction>) => {
      const to = this.board.placeBeside(card.cardId, direction);
      if (to) this.dispatch(Move, { id: card.cardId, to });
    });
  }
}
