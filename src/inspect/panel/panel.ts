import { UNWATCHED } from '../../views/dom/place.js';
import type { TraceEvent } from '../trace-event.js';
import { Details } from './details.js';
import { button, makerFor, setText, type Make } from './dom.js';
import { RowList } from './row-list.js';
import { styles } from './styles.js';
import { MAX_EVENTS, Timeline } from './timeline.js';

const REDRAW_INTERVAL = 100;

/** The inspector's element: a toolbar, the rows and the details. It redraws at most ten times a second. */
export class Panel {
  readonly element: HTMLElement;
  readonly #window: typeof globalThis;
  readonly #timeline = new Timeline();
  readonly #list: RowList;
  readonly #details: Details;
  readonly #filter: HTMLInputElement;
  readonly #count: HTMLElement;
  readonly #empty: HTMLElement;
  readonly #resizes: ResizeObserver;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #isPaused = false;
  #now = 0;

  constructor(window: typeof globalThis, isDocked: boolean) {
    const make = makerFor(window.document);
    const timeline = this.#timeline;
    this.#window = window;
    this.#details = new Details(make, () => {
      this.#list.select(undefined);
      this.#list.element.focus();
    });
    this.#list = new RowList(make, {
      verdict: (branch) => timeline.verdict(branch),
      select: (line) =>
        line ? this.#details.show(line.branch, timeline.verdict(line.branch)) : this.#details.hide(),
    });
    this.#filter = make('input');
    this.#count = make('span', 'count');
    this.#empty = make('p', 'empty');

    const titles = ['Signal or command', 'What happened', 'Time, from its dispatch'];
    const head = make('div', 'head', ...titles.map((title) => make('span', '', title)));
    const table = make('div', 'table', head, this.#empty, this.#list.element);
    const body = make('div', 'body', table, this.#details.element);
    const panel = make('section', 'panel', this.#toolbar(make, isDocked), body);
    panel.setAttribute('aria-label', 'rxlegs inspector');
    // Typing in the filter must not set off the app's shortcuts.
    panel.addEventListener('keydown', (event) => event.stopPropagation());

    this.element = window.document.createElement('rxlegs-inspector');
    this.element.toggleAttribute('data-docked', isDocked);
    // A strict CSP refuses a <style> element, but not a constructed sheet.
    const sheet = new window.CSSStyleSheet();
    sheet.replaceSync(styles());
    const root = this.element.attachShadow({ mode: 'open' });
    Object.assign(root, { [UNWATCHED]: true });
    root.adoptedStyleSheets = [sheet];
    root.append(panel);
    // It also fires when the panel first has a size, which draws it.
    this.#resizes = new window.ResizeObserver(() => this.#redrawSoon());
    this.#resizes.observe(this.#list.element);
  }

  add(event: TraceEvent): void {
    this.#timeline.add(event);
    this.#redrawSoon();
  }

  remove(): void {
    this.#window.clearTimeout(this.#timer);
    this.#resizes.disconnect();
    this.element.remove();
    this.#clear();
  }

  #toolbar(make: Make, isDocked: boolean): HTMLElement {
    const filter = this.#filter;
    filter.type = 'search';
    filter.placeholder = 'Filter by name, outcome or error';
    filter.setAttribute('aria-label', 'Filter');
    filter.addEventListener('input', () => this.#redraw());
    const pause = button(make, 'Pause', (self) => {
      this.#isPaused = !this.#isPaused;
      setText(self, this.#isPaused ? 'Resume' : 'Pause');
      this.#redraw();
    });
    const clear = button(make, 'Clear', () => this.#clear());
    const fold = button(make, 'Hide', (self) =>
      setText(self, this.element.toggleAttribute('data-folded') ? 'Show' : 'Hide'),
    );
    fold.hidden = !isDocked;
    return make('div', 'toolbar', make('strong', '', 'rxlegs'), filter, this.#count, pause, clear, fold);
  }

  #clear(): void {
    this.#timeline.clear();
    this.#list.select(undefined);
    this.#redraw();
  }

  #redrawSoon(): void {
    this.#timer ??= this.#window.setTimeout(() => {
      this.#timer = undefined;
      this.#redraw();
    }, REDRAW_INTERVAL);
  }

  #redraw(): void {
    const timeline = this.#timeline;
    if (!this.#isPaused) {
      timeline.refresh();
      this.#now = performance.now();
    }
    const lines = timeline.matching(this.#filter.value);
    this.#list.show(lines, this.#now);
    const changed = timeline.lines.find(({ branch }) => this.#details.isBehind(branch));
    if (changed) this.#list.select(changed);

    const { count } = timeline;
    const events = `${count.toLocaleString('en')} ${count === 1 ? 'event' : 'events'}`;
    setText(
      this.#count,
      count > MAX_EVENTS ? `last ${MAX_EVENTS.toLocaleString('en')} of ${events}` : events,
    );
    this.#empty.hidden = lines.length > 0;
    setText(
      this.#empty,
      timeline.lines.length > 0
        ? 'Nothing matches the filter.'
        : 'Nothing yet. Use the app, and its signals and commands appear here.',
    );
    // The bar of a run that has not ended goes on growing.
    if (!this.#isPaused && lines.some(({ axis }) => axis.isOpen)) this.#redrawSoon();
  }
}
