import type { Branch } from '../tree.js';
import type { Make } from './dom.js';
import { Row } from './row.js';
import { ROW_HEIGHT } from './styles.js';
import type { Line } from './timeline.js';

const SPARE_ROWS = 4;

interface Owner {
  verdict(branch: Branch): string;
  select(line: Line | undefined): void;
}

/** A scrolling list that has elements only for the rows in view, and keeps up with the newest while at its end. */
export class RowList {
  readonly element: HTMLElement;
  readonly #content: HTMLElement;
  readonly #rows: Row[] = [];
  readonly #make: Make;
  readonly #owner: Owner;
  #lines: readonly Line[] = [];
  #top = 0;
  #selected: number | undefined;
  #now = 0;

  constructor(make: Make, owner: Owner) {
    this.#make = make;
    this.#owner = owner;
    this.#content = make('div', 'rows');
    this.element = make('div', 'list', this.#content);
    this.element.tabIndex = 0;
    this.element.setAttribute('role', 'tree');
    this.element.setAttribute('aria-label', 'Dispatches and runs');
    this.element.addEventListener('scroll', () => this.#draw());
    this.element.addEventListener('keydown', (event) => this.#press(event));
  }

  show(lines: readonly Line[], now: number): void {
    const { element } = this;
    const wasAtEnd = element.scrollTop + element.clientHeight >= element.scrollHeight - ROW_HEIGHT / 2;
    this.#lines = lines;
    this.#now = now;
    this.#content.style.height = `${lines.length * ROW_HEIGHT}px`;
    if (wasAtEnd && this.#selected === undefined) element.scrollTop = element.scrollHeight;
    this.#draw();
  }

  select(line: Line | undefined): void {
    this.#selected = line?.branch.first.id;
    this.#owner.select(line);
    this.#draw();
  }

  #draw(): void {
    const { element } = this;
    this.#top = Math.max(0, Math.floor(element.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const count = Math.ceil(element.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS;
    const lines = this.#lines.slice(this.#top, this.#top + count);
    for (const row of this.#rows.splice(lines.length)) row.element.remove();
    element.removeAttribute('aria-activedescendant');
    lines.forEach((line, index) => {
      const row = this.#rows[index] ?? this.#addRow(index);
      const { id } = line.branch.first;
      row.show(line, this.#owner.verdict(line.branch), this.#now);
      row.element.id = `rx-${id}`;
      row.element.style.top = `${(this.#top + index) * ROW_HEIGHT}px`;
      row.element.setAttribute('aria-selected', String(id === this.#selected));
      if (id === this.#selected) element.setAttribute('aria-activedescendant', row.element.id);
    });
  }

  #addRow(index: number): Row {
    const row = (this.#rows[index] = new Row(this.#make));
    row.element.addEventListener('click', () => this.#choose(this.#top + index));
    this.#content.append(row.element);
    return row;
  }

  #press(event: KeyboardEvent): void {
    if (event.key === 'Escape') return this.select(undefined);
    const last = this.#lines.length - 1;
    const at = this.#lines.findIndex(({ branch }) => branch.first.id === this.#selected);
    const target = {
      ArrowDown: Math.min(at + 1, last),
      ArrowUp: at < 0 ? last : Math.max(at - 1, 0),
      Home: 0,
      End: last,
    }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    this.#choose(target);
  }

  // Selected first, because in a narrow panel the details take room from the list.
  #choose(index: number): void {
    const { element } = this;
    this.select(this.#lines[index]);
    const top = index * ROW_HEIGHT;
    element.scrollTop = Math.min(top, Math.max(element.scrollTop, top + ROW_HEIGHT - element.clientHeight));
    this.#draw();
  }
}
