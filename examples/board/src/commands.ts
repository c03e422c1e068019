import { forkJoin, map, switchMap, timer } from 'rxjs';
import { CommandHistory, inject, pipeline, undoable } from 'rxlegs';
import { JsonClient } from 'rxlegs/rest';
import { BoardModel } from './board-model.js';
import type { Card, Column, Place } from './types.js';

abstract class BoardCommand {
  @inject(BoardModel) protected board!: BoardModel;
  @inject(JsonClient) protected api!: JsonClient;

  protected patch(id: string, changes: Partial<Card>) {
    return this.api.patch('/cards/{id}', changes, { params: { id } });
  }

  protected delete(id: string) {
    return this.api.delete('/cards/{id}', { params: { id } });
  }
}

export class LoadBoard extends BoardCommand {
  execute() {
    return forkJoin([this.api.get<Column[]>('/columns'), this.api.get<Card[]>('/cards')]).pipe(
      map(([columns, cards]) => this.board.load(columns, cards)),
    );
  }
}

export class FindCards extends BoardCommand {
  execute(text: string) {
    if (!text) return this.board.showOnly();
    // The next key cancels this run, so the pause is a debounce.
    return timer(150).pipe(
      switchMap(() => this.api.get<Card[]>('/cards', { query: { q: text } })),
      map((found) => this.board.showOnly(found)),
    );
  }
}

export class ShowTitle extends BoardCommand {
  execute({ id, title }: { id: string; title: string }) {
    this.board.update(id, { title });
  }
}

export class SaveTitle extends BoardCommand {
  execute({ id, title }: { id: string; title: string }) {
    return this.patch(id, { title });
  }
}

export class CardExists extends BoardCommand {
  approve({ id }: { id: string }) {
    return this.board.has(id);
  }
}

// Each change below shows first and saves second. If the server refuses, the first step is undone.

class ShowMove extends BoardCommand {
  execute({ id, to }: { id: string; to: Place }) {
    const { column, rank } = this.board.get(id);
    this.board.update(id, to);
    return { id, to, from: { column, rank } };
  }
  undo({ id }: { id: string }, { from }: { from: Place }) {
    this.board.update(id, from);
  }
}

class SaveMove extends BoardCommand {
  execute({ id, to }: { id: string; to: Place; from: Place }) {
    return this.patch(id, to);
  }
  undo({ id, from }: { id: string; from: Place }) {
    return this.patch(id, from);
  }
}

class ShowCard extends BoardCommand {
  execute(card: Card) {
    this.board.add(card);
    return card;
  }
  undo({ id }: Card) {
    this.board.remove(id);
  }
}

class SaveCard extends BoardCommand {
  execute(card: Card) {
    return this.api.post('/cards', card);
  }
  undo({ id }: Card) {
    return this.delete(id);
  }
}

class ShowRemoval extends BoardCommand {
  execute({ id }: { id: string }) {
    const card = this.board.get(id);
    this.board.remove(id);
    return card;
  }
  undo(_: unknown, card: Card) {
    this.board.add(card);
  }
}

class SaveRemoval extends BoardCommand {
  execute({ id }: Card) {
    return this.delete(id);
  }
  undo(card: Card) {
    return this.api.post('/cards', card);
  }
}

export class MoveCard extends undoable(pipeline(ShowMove, SaveMove)) {}
export class AddCard extends undoable(pipeline(ShowCard, SaveCard)) {}
export class RemoveCard extends undoable(pipeline(ShowRemoval, SaveRemoval)) {}

export class UndoChange {
  @inject(CommandHistory) history!: CommandHistory;
  execute() {
    return this.history.undo();
  }
}

export class RedoChange {
  @inject(CommandHistory) history!: CommandHistory;
  execute() {
    return this.history.redo();
  }
}
