import type { Activity, Lane } from '../types.js';
import { find, fromTemplate } from '../views/dom.js';

const clock = new Intl.DateTimeFormat(undefined, { timeStyle: 'short' });

/** How far the board has got, and what has happened lately. */
export class ActivityPanel extends HTMLElement {
  readonly #content = fromTemplate('activity-panel');

  connectedCallback(): void {
    this.append(this.#content);
    Object.assign(this, { role: 'complementary', ariaLabel: 'Activity' });
  }

  showProgress(lanes: readonly Lane[]): void {
    const done = lanes.at(-1)?.total ?? 0;
    const all = lanes.reduce((sum, { total }) => sum + total, 0);
    Object.assign(find(this, 'progress'), { max: all || 1, value: done });
    find(this, '.summary').textContent = `${done} of ${all} cards done`;
  }

  showActivity(entries: readonly Activity[]): void {
    const list = find(this, 'ol');
    list.dataset.empty = 'Nothing yet. Move a card.';
    list.replaceChildren(
      ...entries.map(({ title, action, time }) => {
        const row = fromTemplate('activity-row');
        find(row, 'strong').textContent = title;
        find(row, 'span').textContent = `${action} · ${clock.format(time)}`;
        return row;
      }),
    );
  }
}

customElements.define('activity-panel', ActivityPanel);
