// Every edit is a durable run, so it outlasts a reload, and whichever tab is open sends it.
import { firstValueFrom, fromEvent, merge, retry, timer } from 'rxjs';
import { Context, inject, labelAll, step, type RunScope } from 'rxlegs';
import { durable, DurableRuns } from 'rxlegs/durable';
import { HttpError, JsonClient, NetworkError, RequestTimeoutError } from 'rxlegs/rest';
import { BoardModel } from './board-model.js';
import { Send } from './signals.js';
import type { Card, Edit } from './types.js';

/** It may run in another tab, so it leaves the model alone, and gives the card as the server now has it. */
class SendEdit {
  @inject(JsonClient) api!: JsonClient;

  execute(edit: Edit, { idempotencyKey }: RunScope) {
    const options = { params: { id: edit.id }, headers: { 'idempotency-key': idempotencyKey }, retry: 0 };
    if (edit.kind === 'add') return this.api.post<Card | null>('/cards', edit.card, options);
    if (edit.kind === 'remove') return this.api.delete<Card | null>('/cards/{id}', options);
    return this.api.patch<Card | null>('/cards/{id}', edit.changes, options);
  }
}
labelAll({ SendEdit });

/** Each key that is typed is an edit, and only the last version of a title is worth a request. */
class IsNotOvertaken {
  @inject(DurableRuns) runs!: DurableRuns;

  async approve(edit: Edit): Promise<boolean> {
    if (!isRename(edit)) return true;
    const later = await this.runs.list<Edit>({ workflow: 'save-edit', status: 'waiting' });
    return !later.some(({ payload }) => payload.id === edit.id && isRename(payload));
  }
}

function isRename(edit: Edit): boolean {
  return edit.kind === 'update' && 'title' in edit.changes;
}

/** A refusal is final. Anything else is tried again when the network is back, or a little later. */
function whenReachable(error: unknown) {
  const isDown = error instanceof HttpError && error.status >= 502;
  if (!(isDown || error instanceof NetworkError || error instanceof RequestTimeoutError)) throw error;
  return merge(fromEvent(window, 'online'), timer(3000));
}

export class SaveEdit extends durable(
  'save-edit',
  step(SendEdit)
    .withGuards(IsNotOvertaken)
    .withOperators(retry({ delay: whenReachable })),
  { id: ({ editId }) => editId, key: () => 'board' },
) {}

/** Shows an edit until the server has answered. One that is stored already has its id, so this only waits for it. */
export class ShowUntilSaved {
  @inject(BoardModel) board!: BoardModel;
  @inject(Context) context!: Context;

  async execute(edit: Edit) {
    this.board.showUnsent(edit);
    try {
      const card = await this.context.call(SaveEdit, edit);
      // Otherwise cards that were read before this edit could arrive after it.
      await firstValueFrom(this.board.loaded$);
      this.board.confirm(edit, card);
    } catch (error) {
      this.board.refuse(edit);
      throw error;
    }
  }
}

export class IsNewHere {
  @inject(BoardModel) board!: BoardModel;

  approve(edit: Edit) {
    return !this.board.hasSeen(edit);
  }
}

/** Picks up the edits of other tabs, and those from before a reload. */
export function followUnsentEdits(context: Context): void {
  const send = context.signal(Send);
  context.injector
    .get(DurableRuns)
    .unfinished$(SaveEdit)
    .subscribe((runs) => runs.forEach(({ payload }) => send.dispatch(payload)));
}
