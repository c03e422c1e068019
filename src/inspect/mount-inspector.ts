import type { Context } from '../context/index.js';
import { misuse } from '../injector/index.js';
import { makeRoomFor } from './panel/page-room.js';
import { Panel } from './panel/panel.js';
import { trace } from './trace.js';
import { assertContext } from './watch.js';

/**
 * Shows a live timeline of a context and its children, from now on. It fills `element` or, without one,
 * docks to the bottom of the window, and lets the page scroll clear of it. Returns a function that removes it.
 *
 * @example
 * const remove = mountInspector(context);
 */
export function mountInspector(context: Context, element?: Element): () => void {
  assertContext(context, 'mountInspector()');
  if (element !== undefined && !element?.ownerDocument)
    throw misuse('mountInspector()', 'an element', element);
  const document = element?.ownerDocument ?? globalThis.document;
  const window = document?.defaultView;
  if (!window?.ResizeObserver) {
    throw new Error('mountInspector() needs a page in a browser. Elsewhere, use trace() and formatTrace().');
  }
  const panel = new Panel(window, !element);
  (element ?? window.document.body ?? window.document.documentElement).append(panel.element);
  const removeRoom = element ? undefined : makeRoomFor(panel.element, window);
  const subscription = trace(context).subscribe((event) => panel.add(event));
  return () => {
    subscription.unsubscribe();
    removeRoom?.();
    panel.remove();
  };
}
