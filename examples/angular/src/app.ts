import { Component, inject } from '@angular/core';
import { RouterLink, RouterLinkActive, RouterOutlet } from '@angular/router';
import { Problems } from './problems';
import { TrafficPanel } from './traffic/traffic-panel';

@Component({
  selector: 'shop-app',
  imports: [RouterLink, RouterLinkActive, RouterOutlet, TrafficPanel],
  template: `
    <header>
      <a class="brand" routerLink="/"><img src="favicon.svg" alt="" />Leaf &amp; Kettle</a>
      <nav>
        <a
          routerLink="/"
          routerLinkActive
          ariaCurrentWhenActive="page"
          [routerLinkActiveOptions]="{ exact: true }"
          >Shop</a
        >
        <a routerLink="/favourites" routerLinkActive ariaCurrentWhenActive="page">Favourites</a>
        <a routerLink="/notes" routerLinkActive ariaCurrentWhenActive="page">Notes</a>
        <a routerLink="/stockroom" routerLinkActive ariaCurrentWhenActive="page">Stockroom</a>
      </nav>
    </header>
    <div class="columns">
      <main>
        @if (problem()) {
          <p class="notice" role="alert">
            {{ problem() }} <button class="quiet" (click)="problem.set('')">Dismiss</button>
          </p>
        }
        <router-outlet />
      </main>
      <shop-traffic />
    </div>
  `,
})
export class App {
  protected readonly problem = inject(Problems).latest;
}
