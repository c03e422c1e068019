import { HttpClient } from '@angular/common/http';
import { inject } from '@angular/core';
import type { Context } from 'rxlegs';
import { httpClientTransport } from 'rxlegs/angular';
import { bearer, JsonClient } from 'rxlegs/rest';
import { Session } from './account/account';
import { Catalog, FindProducts, Search } from './catalog/catalog';

/** What every page needs. A lazy route brings the rest. */
export function shopConfig({ injector, commands }: Context) {
  const session = inject(Session);
  const transport = httpClientTransport(inject(HttpClient));
  const interceptors = [bearer({ token: () => session.token, user: () => session.user()?.name })];
  injector.map(JsonClient).toValue(new JsonClient('/api', { transport, interceptors }));
  injector.map(Catalog).asSingleton();
  commands.map(Search).toCommand(FindProducts).withConcurrency('switch');
}
