import type { Direction } from '../types.js';

const DIRECTIONS: Record<string, Direction> = {
  ArrowLeft: 'left',
  ArrowRight: 'right',
  ArrowUp: 'up',
  ArrowDown: 'down',
};

export const directionOf = ({ key }: KeyboardEvent): Direction | undefined => DIRECTIONS[key];

export function find<E extends Element = HTMLElement>(within: ParentNode, selector: string): E {
  const element = within.querySelector<E>(selector);
  if (!element) throw new Error(`The page has no ${selector}.`);
  return element;
}

/** A copy of one of the templates in index.html. */
export function fromTemplate(id: string): DocumentFragment {
  return document.importNode(find<HTMLTemplateElement>(document, `#${id}`).content, true);
}

export function emit(view: HTMLElement, type: string, detail?: unknown): void {
  view.dispatchEvent(new CustomEvent(type, { detail }));
}

/** Whether keys belong to a text field just now. An empty one has nothing of its own to undo. */
export function isTyping({ target }: KeyboardEvent, { unlessEmpty = false } = {}): boolean {
  if (target instanceof HTMLInputElement) return !unlessEmpty || target.value !== '';
  return target instanceof HTMLElement && target.isContentEditable;
}
