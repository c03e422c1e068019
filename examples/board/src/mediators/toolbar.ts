import { combineLatest, filter, fromEvent, merge, startWith } from 'rxjs';
import { CommandHistory, Context, inject } from 'rxlegs';
import { Mediator } from 'rxlegs/views';
import { BoardModel } from '../board-model.js';
import { Load, Redo, Search, Undo } from '../signals.js';
import { isTyping } from '../views/dom.js';

const keys$ = fromEvent<KeyboardEvent>(document, 'keydown');

export class SearchMediator extends Mediator<HTMLInputElement> {
  initialize(input: HTMLInputElement) {
    this.addViewListener('input', () => this.dispatch(Search, input.value.trim()));
    this.listen(keys$.pipe(filter((event) => event.key === '/' && !isTyping(event))), (event) => {
      event.preventDefault();
      input.focus();
      input.select();
    });
  }
}

export class BusyMediator extends Mediator<HTMLElement> {
  @inject(BoardModel) board!: BoardModel;
  @inject(Context) context!: Context;

  initialize() {
    const reading = combineLatest([Load, Search].map((signal) => this.context.signal(signal).busy$));
    const changing = combineLatest([Undo, Redo].map((signal) => this.context.signal(signal).busy$));
    const network$ = merge(fromEvent(window, 'online'), fromEvent(window, 'offline')).pipe(startWith(null));
    this.listen(
      combineLatest([reading, changing, this.board.unsentCount$, network$]),
      ([reads, changes, unsent]) => {
        const isWaiting = unsent > 0 && !navigator.onLine;
        const work =
          unsent > 0 || changes.includes(true) ? 'Saving…' : reads.includes(true) ? 'Loading…' : '';
        const text = isWaiting ? `Offline, ${unsent} unsent` : work;
        if (this.view.textContent !== text) this.view.textContent = text;
        this.view.classList.toggle('offline', isWaiting);
      },
    );
  }
}

/** Serves the undo button and the redo button, each with its keys. */
export class HistoryMediator extends Mediator<HTMLButtonElement> {
  @inject(CommandHistory) history!: CommandHistory;

  initialize(button: HTMLButtonElement) {
    const [signal, enabled$] =
      button.id === 'undo' ? [Undo, this.history.canUndo$] : [Redo, this.history.canRedo$];
    this.listen(enabled$, (enabled) => (button.ariaDisabled = String(!enabled)));
    this.addViewListener('click', () => this.dispatch(signal));
    this.listen(keys$.pipe(filter((event) => shortcutOf(event) === button.id)), (event) => {
      event.preventDefault();
      this.dispatch(signal);
    });
  }
}

function shortcutOf(event: KeyboardEvent): 'undo' | 'redo' | undefined {
  if (!(event.ctrlKey || event.metaKey) || isTyping(event, { unlessEmpty: true })) return undefined;
  const key = event.key.toLowerCase();
  if (key === 'z') return event.shiftKey ? 'redo' : 'undo';
  return key === 'y' ? 'redo' : undefined;
}
