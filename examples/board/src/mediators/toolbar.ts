import { combineLatest, filter, fromEvent } from 'rxjs';
import { CommandHistory, Context, inject } from 'rxlegs';
import { Mediator } from 'rxlegs/views';
import { Add, Load, Move, Redo, Remove, Rename, Search, Undo } from '../signals.js';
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
  @inject(Context) context!: Context;

  initialize() {
    const reading = [Load, Search].map((signal) => this.context.signal(signal).busy$);
    const writing = [Add, Rename, Move, Remove, Undo, Redo].map(
      (signal) => this.context.signal(signal).busy$,
    );
    this.listen(combineLatest([combineLatest(reading), combineLatest(writing)]), ([reads, writes]) => {
      const text = writes.includes(true) ? 'Saving…' : reads.includes(true) ? 'Loading…' : '';
      if (this.view.textContent !== text) this.view.textContent = text;
    });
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
