import { catchError, firstValueFrom, forkJoin, map, of, switchMap, timer } from 'rxjs';
import { CommandHistory, inject, undoable } from 'rxlegs';
import { JsonClient, NetworkError } from 'rxlegs/rest';
import { BoardModel } from './board-model.js';
import { rememberedBoard } from './offline.js';
import { Send } from './signals.js';
import type { Card, Change, Column, Edit, Place } from './types.js';

abstract class BoardCommand {
  @inject(BoardModel) protected board!: BoardModel;
  @inject(JsonClient) protected api!: JsonClient;
  @inject(Send) private outbox!: Send;

  protected send(change: Change): Edit {
    const edit = { ...change, editId: crypto.randomUUID() };
    this.outbox.dispatch(edit);
    return edit;
  }
}

export class LoadBoard extends BoardCommand {
  execute() {
    return forkJoin({
      columns: this.api.get<Column[]>('/columns'),
      cards: this.api.get<Card[]>('/cards'),
    }).pipe(
      catchError((error: unknown) => {
        const remembered = error instanceof NetworkError && rememberedBoard();
        if (!remembered) throw error;
        return of(remembered);
      }),
      map((board) => this.board.load(board)),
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

export class RenameCard extends BoardCommand {
  execute({ id, title }: { id: string; title: string }) {
    this.send({ id, kind: 'update', changes: { title } });
  }
}

export class CardExists extends BoardCommand {
  approve({ id }: { id: string }) {
    return this.board.has(id);
  }
}

type Sent = { edit: Edit; opposite: Change };

/** It does not wait for the server, and its undo is one more edit, so both work offline. */
abstract class UndoableEdit extends BoardCommand {
  undo(_payload: unknown, { edit, opposite }: Sent) {
    if (!this.board.wasRefused(edit)) this.send(opposite);
  }
}

class SendMove extends UndoableEdit {
  execute({ id, to }: { id: string; to: Place }): Sent {
    const { column, rank } = this.board.get(id);
    const edit = this.send({ id, kind: 'update', changes: to });
    return { edit, opposite: { id, kind: 'update', changes: { column, rank } } };
  }
}

class SendCard extends UndoableEdit {
  execute(card: Card): Sent {
    const { id } = card;
    return { edit: this.send({ id, kind: 'add', card }), opposite: { id, kind: 'remove' } };
  }
}

class SendRemoval extends UndoableEdit {
  execute({ id }: { id: string }): Sent {
    const card = this.board.get(id);
    return { edit: this.send({ id, kind: 'remove' }), opposite: { id, kind: 'add', card } };
  }
}

export class MoveCard extends undoable(SendMove) {}
export class AddCard extends undoable(SendCard) {}
export class RemoveCard extends undoable(SendRemoval) {}

export class UndoChange {
  @inject(CommandHistory) history!: CommandHistory;
  @inject(Send) outbox!: Send;

  /** An edit that the server refused has nothing to take back, so this goes on to the one before it. */
  async execute() {
    let hasSent = false;
    const listening = this.outbox.subscribe(() => (hasSent = true));
    try {
      while (!hasSent && (await firstValueFrom(this.history.canUndo$))) await this.history.undo();
    } finally {
      listening.unsubscribe();
    }
  }
}

export class RedoChange {
  @inject(CommandHistory) history!: CommandHistory;
  execute() {
    return this.history.redo();
  }
}
