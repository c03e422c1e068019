import {
  inject,
  makeEnvironmentProviders,
  provideAppInitializer,
  provideEnvironmentInitializer,
  type EnvironmentProviders,
} from '@angular/core';
import { Context, type Config, type Extension } from '../context/index.js';
import { Bridge, Parts } from './bridge.js';

/**
 * Gives an Angular injector a context, which is initialized and destroyed with it. In a route's providers
 * it makes a child context; a feature that routes share wants `provideRxlegsFeature`. Several calls in one
 * injector share a context. An extension among the configs is installed before any of them runs.
 *
 * @example
 * bootstrapApplication(App, { providers: [provideHttpClient(), provideRxlegs(ShopConfig)] });
 */
export function provideRxlegs(...configs: (Config | Extension)[]): EnvironmentProviders {
  return makeEnvironmentProviders([
    { provide: Parts, useValue: configs, multi: true },
    { provide: Bridge, useFactory: () => new Bridge(inject(Parts).flat()) },
    { provide: Context, useFactory: () => inject(Bridge).context },
    provideEnvironmentInitializer(() => {
      const bridge = inject(Bridge);
      bridge.start();
      bridge.keepErrorHandler();
    }),
    provideAppInitializer(() => inject(Bridge).awaitStart()),
  ]);
}
