import { Context } from 'rxlegs';
import { ObjectPool, PooledRendererFactory } from 'rxlegs/pool';
import { ContextView, Mediator, MediatorMap, MediatorMapExtension, ViewManager } from 'rxlegs/views';

/** What a DOM scenario works with. Each element with an id gets a mediator that logs `+id` and `-id`. */
export function createKit(window) {
  const { document } = window;
  const log = [];

  function app(prefix = '', parent?) {
    const context = new Context({ parent }).install(MediatorMapExtension);
    const mediators = context.injector.get(MediatorMap);
    context.errors$.subscribe(({ error }) => log.push(`!${error.message}`));
    const mapping = mediators.mapSelector('[id]').toMediator(
      class extends Mediator {
        initialize(view) {
          log.push(`+${prefix}${view.id}`);
          view.onMediated?.(this);
        }
        destroy() {
          log.push(`-${prefix}${this.view.id}`);
        }
      },
    );
    return { context, mediators, mapping, views: context.injector.get(ViewManager) };
  }

  /** Makes a new element, outside the page. */
  function html(markup) {
    const holder = document.createElement('div');
    holder.innerHTML = markup;
    return holder.removeChild(holder.firstChild);
  }

  /** What has been logged since the last look. */
  const now = () => log.splice(0).join(' ');
  /** The same, at the first timer. */
  const soon = () => new Promise((resolve) => window.setTimeout(() => resolve(now())));

  /** Fills the root and makes it a container. */
  function start(markup = '') {
    root.innerHTML = markup;
    main.views.addContainer(root);
    return now();
  }

  /** A factory of rows, whose ids are logged as they are reset. */
  function rows() {
    class Row extends window.HTMLElement {}
    window.customElements.define('x-row', Row);
    const factory = new PooledRendererFactory(new ObjectPool(Row, {}, { reset: ({ id }) => log.push(id) }));
    return { Row, factory, row: (id) => Object.assign(factory.newInstance(), { id }) };
  }

  const root = document.body.appendChild(document.createElement('main'));
  const $ = (id) => document.getElementById(id);
  const main = app();
  return { ...main, ContextView, rows, window, document, root, log, $, app, html, now, soon, start };
}
