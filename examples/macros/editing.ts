// `undoable` records a command, or a whole macro, as one entry of the history.
import { CommandHistory, forEach, Signal, undoable, type Context } from 'rxlegs';

class Type extends Signal<string> {}
class Paste extends Signal<string[]> {}

class Page {
  words: string[] = [];
}

class AddWord {
  static readonly inject = [Page] as const;
  constructor(private readonly page: Page) {}

  execute(word: string) {
    return this.page.words.push(word) - 1;
  }

  undo(_word: string, index: number) {
    this.page.words.splice(index, 1);
  }
}

export async function editPage(context: Context) {
  const { injector, commands } = context;
  injector.map(Page).asSingleton();
  commands.map(Type).toCommand(undoable(AddWord));
  commands.map(Paste).toCommand(undoable(forEach(AddWord)));

  const history = injector.get(CommandHistory);
  const show = (action: string) =>
    console.log(`  ${action.padEnd(5)} "${injector.get(Page).words.join(' ')}"`);

  context.signal(Type).dispatch('Dear');
  show('type');
  context.signal(Paste).dispatch(['Sir', 'or', 'Madam']);
  show('paste');
  await history.undo();
  show('undo');
  await history.redo();
  show('redo');
}
