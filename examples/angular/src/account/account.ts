import { inject, Injectable, signal } from '@angular/core';
import { Router, type CanActivateFn } from '@angular/router';
import { labelAll, Signal, type Context } from 'rxlegs';
import { injectFromContext, injectSignal } from 'rxlegs/angular';
import { HttpError, JsonClient } from 'rxlegs/rest';
import { catchError, map, of, tap, throwError } from 'rxjs';
import type { Credentials, User } from '../shop-types';

export class SignIn extends Signal<Credentials, User> {}

class CheckSession extends Signal<void, boolean> {}

/** An ordinary Angular service. It lasts until the page is reloaded. */
@Injectable({ providedIn: 'root' })
export class Session {
  readonly user = signal<User | undefined>(undefined);
  token: string | undefined;
}

class OpenSession {
  readonly #api = injectFromContext(JsonClient);
  readonly #session = inject(Session);

  execute(credentials: Credentials) {
    return this.#api.post<{ token: string; user: User }>('/sessions', credentials).pipe(
      tap(({ token }) => (this.#session.token = token)),
      map(({ user }) => user),
      tap((user) => this.#session.user.set(user)),
    );
  }
}

class AskWhoIsSignedIn {
  readonly #api = injectFromContext(JsonClient);
  readonly #session = inject(Session);

  execute() {
    if (!this.#session.token) return of(false);
    return this.#api.get('/me').pipe(
      map(() => true),
      catchError((error) =>
        error instanceof HttpError && error.status === 401 ? of(false) : throwError(() => error),
      ),
    );
  }
}

labelAll({ SignIn, CheckSession, OpenSession, AskWhoIsSignedIn });

export function accountConfig({ commands }: Context) {
  commands.map(SignIn).toCommand(OpenSession).withConcurrency('exhaust');
  commands.map(CheckSession).toCommand(AskWhoIsSignedIn);
}

export const isSignedIn: CanActivateFn = async (_route, { url }) => {
  const router = inject(Router);
  return (
    (await injectSignal(CheckSession).call()) ||
    router.createUrlTree(['/sign-in'], { queryParams: { next: url } })
  );
};
