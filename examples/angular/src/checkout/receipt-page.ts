import { CurrencyPipe } from '@angular/common';
import { Component, input } from '@angular/core';
import { RouterLink } from '@angular/router';
import { injectFromContext } from 'rxlegs/angular';
import { Timeline } from './timeline';

@Component({
  imports: [CurrencyPipe, RouterLink],
  template: `
    <section class="card receipt">
      @let paid = receipt();
      @if (paid && paid.id === id()) {
        <span class="seal" aria-hidden="true">✓</span>
        <h1>Thank you</h1>
        <p>
          You paid <b>{{ paid.amount / 100 | currency }}</b>. Your reference is <b>{{ paid.id }}</b>.
        </p>
        <p class="hint">A command that injects the Router brought you here.</p>
      } @else {
        <h1>No receipt here</h1>
        <p class="hint">The shop shows only that of the order you have just placed.</p>
      }
      <a class="button" routerLink="/">Back to the shop</a>
    </section>
  `,
})
export class ReceiptPage {
  readonly id = input.required<string>();
  protected readonly receipt = injectFromContext(Timeline).receipt;
}
