import { catchError, debounceTime, EMPTY, fromEvent, map, merge, switchMap, tap } from 'rxjs';
import { Context, inject, named, WiringError } from 'rxlegs';
import { DefinitionError, type DefinitionProblem } from 'rxlegs/entities';
import { Mediator } from 'rxlegs/views';
import { Game } from '../game.js';
import { Edit, Spawn, Tick } from '../signals.js';
import { create, find } from '../views/dom.js';
import { paint } from './paint.js';

type Problem = Partial<DefinitionProblem> & { message: string };

/** Applies the XML as it is typed, and lists what is wrong with it. */
export class EditorMediator extends Mediator<HTMLElement> {
  @inject(String) @named('xml') readonly original!: string;
  @inject(Edit) readonly edit!: Edit;
  @inject(Game) readonly game!: Game;
  @inject(Context) readonly context!: Context;

  get #source(): HTMLTextAreaElement {
    return find(this.view, '#source');
  }

  override initialize(view: HTMLElement): void {
    const source = this.#source;
    const repaint = () => find(view, '#painted').replaceChildren(...paint(source.value));
    const typed$ = fromEvent(source, 'input').pipe(tap(repaint), debounceTime(350));
    const reset$ = fromEvent(find(view, '#reset'), 'click').pipe(
      map(() => (source.value = this.original)),
      tap(repaint),
    );
    const applied$ = merge(typed$, reset$).pipe(
      switchMap(() => this.edit.request(source.value).pipe(catchError((error) => this.#refuse(error)))),
    );
    this.listen(applied$, (ids) => this.#accept(ids));
    this.listen(this.context.errors$, ({ error }) =>
      this.#show('A rule failed as the game ran.', problemsOf(error)),
    );

    this.addContextListener(Tick, () => (this.game.isEditing = view.contains(document.activeElement)));
    find(view, '#reset').click();
  }

  #accept(ids: string[]): void {
    const isOriginal = this.#source.value === this.original;
    this.#show(isOriginal ? 'Loaded. Edits apply as you type.' : 'Applied. The next spawn will use it.', []);
    const buttons = ids.map((id) => button(id, () => this.dispatch(Spawn, { id })));
    find(this.view, '#templates').replaceChildren(...buttons);
  }

  #refuse(error: unknown) {
    const problems = problemsOf(error);
    const count = `${problems.length} problem${problems.length === 1 ? '' : 's'}`;
    this.#show(`${count}. The game goes on with the last good file.`, problems);
    return EMPTY;
  }

  #show(status: string, problems: readonly Problem[]): void {
    const { view } = this;
    Object.assign(find(view, '#status'), { textContent: status, className: problems.length ? 'bad' : '' });
    [...find(view, '#painted').children].forEach((row, at) => {
      row.classList.toggle(
        'wrong',
        problems.some(({ line }) => line === at + 1),
      );
    });
    const items = problems.map(({ line, column = 1, message, suggestion }) => {
      const text = create('span', message, suggestion ? ` Did you mean '${suggestion}'?` : '');
      return line
        ? create(
            'li',
            button(`Line ${line}`, () => this.#goTo(line, column)),
            text,
          )
        : create('li', text);
    });
    find(view, '#problems').replaceChildren(...items);
  }

  #goTo(line: number, column: number): void {
    const source = this.#source;
    const before = source.value.split('\n', line - 1);
    const offset = before.reduce((sum, { length }) => sum + length + 1, column - 1);
    source.focus({ preventScroll: true });
    source.setSelectionRange(offset, offset);
    find(this.view, '#painted').children[line - 1]?.scrollIntoView({ block: 'nearest' });
  }
}

function problemsOf(error: unknown): readonly Problem[] {
  if (error instanceof DefinitionError || error instanceof WiringError) return error.problems;
  return [{ message: error instanceof Error ? error.message : String(error) }];
}

function button(label: string, onclick: () => void): HTMLElement {
  return Object.assign(create('button', label), { onclick });
}
