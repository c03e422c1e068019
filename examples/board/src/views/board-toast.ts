/** A message that goes away by itself. */
export class BoardToast extends HTMLElement {
  #timer: number | undefined;

  show(message: string): void {
    this.textContent = message;
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.replaceChildren(), 8000);
  }
}

customElements.define('board-toast', BoardToast);
