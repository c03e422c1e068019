/**
 * Lets a page scroll on past its foot, by the height of the panel that is docked over it. It moves nothing:
 * padding would disturb some layouts, and do nothing where content overflows a full-height body.
 * Returns a function that takes the room away.
 */
export function makeRoomFor(panel: HTMLElement, window: typeof globalThis): () => void {
  const { document } = window;
  const root = document.documentElement;
  const body = document.body ?? root;
  const styleOf = (element: Element) => window.getComputedStyle(element);
  // The window takes the body's overflow, unless the root has its own.
  const overflowOwner = styleOf(root).overflowY === 'visible' ? body : root;
  // An app shell that scrolls inside itself has to scroll as a whole too.
  const unlock = /hidden|clip/.test(styleOf(overflowOwner).overflowY) ? 'overflow-y: auto !important;' : '';
  const sheet = new window.CSSStyleSheet();
  let rules = '';

  function update(): void {
    const { overflowY, marginBottom } = styleOf(body);
    const clips = overflowY !== 'visible' && styleOf(root).overflowY !== 'visible';
    // In quirks mode, the body's scrollHeight is the window's, and so includes the room.
    const height = clips || document.scrollingElement === body ? body.offsetHeight : body.scrollHeight;
    const foot = body.getBoundingClientRect().top + window.scrollY + height + parseFloat(marginBottom);
    const latest = `
      html { scroll-padding-bottom: ${panel.offsetHeight}px; ${unlock} }
      html::after {
        content: ''; position: absolute; top: ${Math.ceil(foot)}px; width: 1px; height: ${panel.offsetHeight}px;
        visibility: hidden;
      }`;
    if (latest !== rules) sheet.replaceSync((rules = latest));
  }

  document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
  update();
  // In the next frame, since a new scroll bar resizes what is observed, and the browser would report a loop.
  const resizes = new window.ResizeObserver(() => window.requestAnimationFrame(update));
  resizes.observe(panel);
  resizes.observe(body);
  // Content that overflows the body grows without resizing it.
  document.addEventListener('scroll', update);
  return () => {
    resizes.disconnect();
    document.removeEventListener('scroll', update);
    document.adoptedStyleSheets = document.adoptedStyleSheets.filter((each) => each !== sheet);
  };
}
