import { Component, input } from '@angular/core';

@Component({
  selector: 'shop-picture',
  template: `<svg viewBox="0 0 160 100" aria-hidden="true">
    <use [attr.href]="'products.svg#' + of()" />
  </svg>`,
})
export class Picture {
  readonly of = input.required<string>();
}
