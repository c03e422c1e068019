import { Context, inject } from 'rxlegs';
import { Mediator } from 'rxlegs/views';
import { find } from '../views/dom.js';

/** Shows a panel, and returns what takes it away. */
type Open = (context: Context) => () => void;

/** Opens and closes a panel whose code is fetched on the first click. */
abstract class PanelButtonMediator extends Mediator<HTMLButtonElement> {
  @inject(Context) context!: Context;
  #close: (() => void) | undefined;

  protected abstract load(): Promise<Open>;

  initialize() {
    this.addViewListener('click', async () => {
      const open = await this.load();
      this.#close = this.#close ? void this.#close() : open(this.context);
      this.view.ariaPressed = String(this.#close !== undefined);
    });
  }

  destroy() {
    this.#close?.();
  }
}

export class ActivityButtonMediator extends PanelButtonMediator {
  protected async load(): Promise<Open> {
    const { openActivity } = await import('../activity/open-activity.js');
    return (context) => openActivity(context, find(document, 'main'));
  }
}

export class InspectorButtonMediator extends PanelButtonMediator {
  protected async load(): Promise<Open> {
    const { mountInspector } = await import('rxlegs/inspect');
    return (context) => mountInspector(context, find(document, '#timeline'));
  }
}
