/** Makes an element. Strings become text nodes, so nothing in the panel is ever parsed as HTML. */
export type Make = <T extends keyof HTMLElementTagNameMap>(
  tag: T,
  name?: string,
  ...children: (Node | string)[]
) => HTMLElementTagNameMap[T];

export function makerFor(document: Document): Make {
  return (tag, name, ...children) => {
    const element = document.createElement(tag);
    if (name) element.className = `rx-${name}`;
    element.append(...children);
    return element;
  };
}

export function button(make: Make, label: string, onClick: (button: HTMLButtonElement) => void): HTMLElement {
  const element = make('button', '', label);
  element.addEventListener('click', () => onClick(element));
  return element;
}

/** Leaves equal text alone, so that a click on it or a selection of it survives a redraw. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}
