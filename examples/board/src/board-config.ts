import type { Context } from 'rxlegs';
import { PooledRendererFactory, ObjectPool } from 'rxlegs/pool';
import { JsonClient } from 'rxlegs/rest';
import { MediatorMap } from 'rxlegs/views';
import { BoardModel } from './board-model.js';
import * as commands from './commands.js';
import { BoardMediator, CardFactory } from './mediators/board-mediator.js';
import { CardMediator } from './mediators/card-mediator.js';
import { ColumnMediator } from './mediators/column-mediator.js';
import { ActivityButtonMediator, InspectorButtonMediator } from './mediators/panel-buttons.js';
import { ToastMediator } from './mediators/toast-mediator.js';
import { BusyMediator, HistoryMediator, SearchMediator } from './mediators/toolbar.js';
import { rememberBoard } from './offline.js';
import { IsNewHere, ShowUntilSaved } from './outbox.js';
import { Add, Load, Move, Redo, Remove, Rename, Search, Send, Undo } from './signals.js';
import { BoardColumn } from './views/board-column.js';
import { BoardToast } from './views/board-toast.js';
import { TaskBoard } from './views/task-board.js';
import { TaskCard } from './views/task-card.js';

export function services({ injector }: Context): void {
  const cards = new ObjectPool(TaskCard, {}, { reset: (card) => card.reset(), maxSize: 100 });
  injector.map(CardFactory).toValue(new PooledRendererFactory(cards));
  injector.map(JsonClient).toValue(new JsonClient(new URL('/api', location.href)));
  injector.map(BoardModel).asSingleton();
  injector.get(BoardModel).loaded$.subscribe(rememberBoard);
}

export function behaviour({ commands: on }: Context): void {
  on.map(Load).toCommand(commands.LoadBoard);
  on.map(Search).toCommand(commands.FindCards).withConcurrency('switch');
  on.map(Rename).toCommand(commands.RenameCard).withGuards(commands.CardExists);
  on.map(Send).toCommand(ShowUntilSaved).withGuards(IsNewHere);

  // One lane, so that an undo waits for the change that it is meant for.
  const inTurn = { lane: 'changes' };
  on.map(Add).toCommand(commands.AddCard).withConcurrency('concat', inTurn);
  on.map(Move).toCommand(commands.MoveCard).withGuards(commands.CardExists).withConcurrency('concat', inTurn);
  on.map(Remove)
    .toCommand(commands.RemoveCard)
    .withGuards(commands.CardExists)
    .withConcurrency('concat', inTurn);
  on.map(Undo).toCommand(commands.UndoChange).withConcurrency('concat', inTurn);
  on.map(Redo).toCommand(commands.RedoChange).withConcurrency('concat', inTurn);
}

export function views({ injector }: Context): void {
  const mediators = injector.get(MediatorMap);
  mediators.map(TaskBoard).toMediator(BoardMediator);
  mediators.map(BoardColumn).toMediator(ColumnMediator);
  mediators.map(TaskCard).toMediator(CardMediator);
  mediators.map(BoardToast).toMediator(ToastMediator);
  mediators.mapSelector('#search').toMediator(SearchMediator);
  mediators.mapSelector('#busy').toMediator(BusyMediator);
  mediators.mapSelector('#undo, #redo').toMediator(HistoryMediator);
  mediators.mapSelector('#activity').toMediator(ActivityButtonMediator);
  mediators.mapSelector('#inspector').toMediator(InspectorButtonMediator);
}
