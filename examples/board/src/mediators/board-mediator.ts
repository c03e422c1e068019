import { Context, inject, token } from 'rxlegs';
import type { PooledRendererFactory } from 'rxlegs/pool';
import { Mediator } from 'rxlegs/views';
import { BoardModel } from '../board-model.js';
import type { TaskBoard } from '../views/task-board.js';
import type { TaskCard } from '../views/task-card.js';

export const CardFactory = token<PooledRendererFactory<TaskCard>>('CardFactory');

export class BoardMediator extends Mediator<TaskBoard> {
  @inject(BoardModel) board!: BoardModel;
  @inject(CardFactory) cards!: PooledRendererFactory<TaskCard>;
  @inject(Context) context!: Context;

  initialize() {
    this.destroyed$.subscribe(this.cards.manage(this.view));
    this.listen(this.board.lanes$, (lanes) => this.view.show(lanes, () => this.cards.newInstance()));
    this.listen(this.context.errors$, ({ payload }) => {
      const { id } = (payload ?? {}) as { id?: string };
      if (id) this.view.flag(id);
    });
  }
}
