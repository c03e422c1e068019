import { formatDuration } from '../text.js';
import { SIGNS, stateOf } from '../verdict.js';
import { setText, type Make } from './dom.js';
import type { Line } from './timeline.js';

const MAX_INDENT = 10;
// In milliseconds. Without it, what took no time would be stretched across the whole row.
const MIN_AXIS = 50;

/** The elements of one row. They are used again for other lines as the list scrolls. */
export class Row {
  readonly element: HTMLElement;
  readonly #parts;

  constructor(make: Make) {
    const part = (name: string) => make('span', name);
    const parts = (this.#parts = {
      sign: part('sign'),
      label: part('label'),
      verdict: part('verdict'),
      duration: part('duration'),
      wait: part('wait'),
      bar: part('bar'),
      undo: make('span', 'undo', SIGNS.undone),
    });
    const track = make('span', 'track', parts.wait, parts.bar, parts.undo);
    track.ariaHidden = parts.sign.ariaHidden = 'true';
    const name = make('span', 'name', parts.sign, parts.label);
    this.element = make('div', 'row', name, parts.verdict, make('span', 'time', parts.duration, track));
    this.element.setAttribute('role', 'treeitem');
  }

  show(line: Line, verdict: string, now: number): void {
    const { element } = this;
    const { branch } = line;
    const state = stateOf(branch);
    element.dataset.state = state;
    // The rows that explain the others stand out from those that only passed a failure on.
    element.dataset.origin = String(
      state === 'denied' || branch.undos.length > 0 || (state === 'failed' && !branch.culprit),
    );
    element.setAttribute('aria-level', String(branch.depth + 1));
    element.style.setProperty('--depth', String(Math.min(branch.depth, MAX_INDENT)));
    element.title = `${branch.first.name}: ${verdict}`;
    setText(this.#parts.sign, SIGNS[state]);
    setText(this.#parts.label, branch.first.name);
    setText(this.#parts.verdict, verdict);
    this.#showTimes(line, now);
  }

  #showTimes({ branch, axis }: Line, now: number): void {
    const { first, started, ended, undos } = branch;
    const { duration, wait, bar, undo } = this.#parts;
    const length = Math.max((axis.isOpen ? now : axis.to) - axis.from, MIN_AXIS);
    const place = (part: HTMLElement, from: number | undefined, to?: number) => {
      part.hidden = from === undefined;
      if (from === undefined) return;
      part.style.left = `${((from - axis.from) / length) * 100}%`;
      if (to !== undefined) part.style.width = `${((to - from) / length) * 100}%`;
    };
    const end = first.type === 'dispatched' ? first.time : (ended?.time ?? now);
    place(wait, first.type === 'queued' ? first.time : undefined, started?.time ?? end);
    place(bar, first.type === 'dispatched' ? end : (started ?? ended)?.time, end);
    place(undo, undos.at(-1)?.time);
    setText(duration, started ? formatDuration(end - started.time) : branch.parent ? '' : clock(first.time));
  }
}

function clock(time: number): string {
  return new Date(performance.timeOrigin + time).toTimeString().slice(0, 'hh:mm:ss'.length);
}
