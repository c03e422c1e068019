import { preview } from '../preview.js';
import { readError } from '../text.js';
import type { Branch } from '../tree.js';
import { stateOf, timingOf } from '../verdict.js';
import { button, type Make } from './dom.js';

/** The payload and the errors of the selected row. */
export class Details {
  readonly element: HTMLElement;
  readonly #make: Make;
  readonly #close: HTMLElement;
  #shown: Branch | undefined;

  constructor(make: Make, onClose: () => void) {
    this.#make = make;
    this.#close = button(make, 'Close', onClose);
    this.element = make('aside', 'details');
    this.element.setAttribute('aria-label', 'Details');
    this.hide();
  }

  /** Whether this is the run on show, and more has happened to it since. */
  isBehind({ first, started, ended, undos }: Branch): boolean {
    const shown = this.#shown;
    if (shown?.first.id !== first.id) return false;
    return (
      Boolean((started && !shown.started) || (ended && !shown.ended)) || undos.length > shown.undos.length
    );
  }

  show(branch: Branch, verdict: string): void {
    const make = this.#make;
    const { first, parent, ended, undos } = branch;
    const facts = [timingOf(branch), parent && `caused by ${parent.first.name}`].filter(Boolean);
    this.#shown = branch;
    this.element.hidden = false;
    this.element.dataset.state = stateOf(branch);
    this.element.replaceChildren(
      this.#close,
      make('h2', '', first.name),
      make('p', 'verdict', verdict),
      make('p', '', facts.join(', ')),
      ...this.#value('Payload', first.payload),
      ...(ended?.type === 'failed' ? this.#error('Error', ended.error) : []),
      ...undos.flatMap((undo) => ('error' in undo ? this.#error('Error of the undo', undo.error) : [])),
    );
  }

  hide(): void {
    this.#shown = undefined;
    this.element.hidden = true;
    this.element.replaceChildren();
  }

  #value(title: string, value: unknown): HTMLElement[] {
    return [this.#make('h3', '', title), this.#make('pre', '', preview(value))];
  }

  #error(title: string, error: unknown): HTMLElement[] {
    const make = this.#make;
    const stack = readError(error)?.stack;
    const trail = stack ? [make('details', '', make('summary', '', 'Stack'), make('pre', '', stack))] : [];
    return [...this.#value(title, error), ...trail];
  }
}
