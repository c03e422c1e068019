import { Component, inject } from '@angular/core';
import { Traffic } from './traffic';

@Component({
  selector: 'shop-traffic',
  template: `
    <aside class="card traffic">
      <h2>Requests</h2>
      <p class="hint">As an HttpClient interceptor sees them, newest first.</p>
      <ol>
        @for (entry of entries(); track entry.id) {
          <li>
            <b>{{ entry.method }}</b>
            <span [title]="entry.url">{{ entry.url }}</span>
            <span class="badge" [attr.data-state]="entry.status()">{{ entry.status() }}</span>
          </li>
        }
      </ol>
    </aside>
  `,
})
export class TrafficPanel {
  protected readonly entries = inject(Traffic).entries;
}
