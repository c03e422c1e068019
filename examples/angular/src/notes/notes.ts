import { labelAll, Signal, type Context } from 'rxlegs';
import { injectFromContext } from 'rxlegs/angular';
import { JsonClient } from 'rxlegs/rest';
import type { Note } from '../shop-types';

export class OpenNote extends Signal<void, Note> {}

export class EditNote extends Signal<Note> {}

class LoadNote {
  readonly #api = injectFromContext(JsonClient);

  execute() {
    return this.#api.get<Note>('/note');
  }
}

class SaveNote {
  readonly #api = injectFromContext(JsonClient);

  execute(note: Note) {
    return this.#api.put('/note', note);
  }
}

labelAll({ OpenNote, EditNote, LoadNote, SaveNote });

/** Configures a child context, which is destroyed when its route is left. */
export function notesConfig({ commands }: Context) {
  commands.map(OpenNote).toCommand(LoadNote);
  commands.map(EditNote).toCommand(SaveNote).withConcurrency('concat', { debounce: 1500 }).finishOnDestroy();
}
