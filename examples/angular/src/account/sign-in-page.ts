import { Component, inject, input } from '@angular/core';
import { Router } from '@angular/router';
import { injectRequest } from 'rxlegs/angular';
import { explain } from '../problems';
import { SignIn } from './account';

@Component({
  template: `
    <h1>Sign in</h1>
    <p class="hint">Any name will do. The password is “oolong”.</p>
    <form class="card form" method="dialog" (submit)="submit(name.value, password.value)">
      <label>Name <input #name required autocomplete="username" /></label>
      <label>Password <input #password required type="password" autocomplete="current-password" /></label>
      @if (signIn.error(); as error) {
        <p class="notice" role="alert">{{ explain(error) }}</p>
      }
      <button [disabled]="signIn.pending()">{{ signIn.pending() ? 'Signing in…' : 'Sign in' }}</button>
    </form>
  `,
})
export class SignInPage {
  readonly next = input<string>();
  readonly #router = inject(Router);
  protected readonly signIn = injectRequest(SignIn);
  protected readonly explain = explain;

  protected async submit(name: string, password: string) {
    const { ok } = await this.signIn.send({ name, password });
    if (ok) await this.#router.navigateByUrl(this.next() ?? '/');
  }
}
