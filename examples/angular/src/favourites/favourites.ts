import { computed, signal } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { tap } from 'rxjs';
import { ContextStarted, labelAll, Signal, type Context } from 'rxlegs';
import { injectFromContext, injectSignal } from 'rxlegs/angular';
import { JsonClient } from 'rxlegs/rest';

type Choice = { productId: string; isFavourite: boolean };

export class SetFavourite extends Signal<Choice> {}

export class Favourites {
  /** What the server has agreed to. Only this is ever changed, so a refusal has nothing to put back. */
  readonly confirmed = signal<ReadonlySet<string>>(new Set());
  readonly #pending = toSignal(injectSignal(SetFavourite).pending$, { requireSync: true });
  /** With the clicks that the server has yet to answer. */
  readonly shown = computed(() => this.#pending().reduce(applied, this.confirmed()));
}

function applied(ids: ReadonlySet<string>, { productId, isFavourite }: Choice): ReadonlySet<string> {
  return new Set(isFavourite ? [...ids, productId] : [...ids].filter((id) => id !== productId));
}

class LoadFavourites {
  readonly #api = injectFromContext(JsonClient);
  readonly #favourites = injectFromContext(Favourites);

  execute() {
    return this.#api
      .get<string[]>('/favourites')
      .pipe(tap((ids) => this.#favourites.confirmed.set(new Set(ids))));
  }
}

class SaveFavourite {
  readonly #api = injectFromContext(JsonClient);
  readonly #favourites = injectFromContext(Favourites);

  execute(choice: Choice) {
    return this.#api
      .sendRequest(choice.isFavourite ? 'PUT' : 'DELETE', '/favourites/{id}', {
        params: { id: choice.productId },
      })
      .pipe(tap(() => this.#favourites.confirmed.update((ids) => applied(ids, choice))));
  }
}

labelAll({ SetFavourite, Favourites, LoadFavourites, SaveFavourite });

export function favouritesConfig({ injector, commands }: Context) {
  injector.map(Favourites).asSingleton();
  commands.map(ContextStarted).toCommand(LoadFavourites);
  commands
    .map(SetFavourite)
    .toCommand(SaveFavourite)
    .withConcurrency('concat', { key: ({ productId }) => productId });
}
