import { misuse } from '../injector/index.js';
import { unshadowed } from './unshadowed.js';

export type DomWindow = Window & typeof globalThis;

/** The window that an element or shadow root is in, which in an iframe or under jsdom is not the global one. */
export function windowOf(node: Element | ShadowRoot, caller: string): DomWindow {
  const document = node && (unshadowed(node) as Partial<Element>).ownerDocument;
  if (!document || !('children' in node)) throw misuse(caller, 'an element or a shadow root', node);
  if (document.defaultView) return document.defaultView;
  throw new TypeError(
    `${caller} got an element of a document with no window, such as a template's. Add it to a page first.`,
  );
}
