import {
  inject,
  makeEnvironmentProviders,
  provideAppInitializer,
  provideEnvironmentInitializer,
  type EnvironmentProviders,
} from '@angular/core';
import { Context, type Config, type Extension } from '../context/index.js';
import { Bridge } from './bridge.js';

/** The key under which Angular gathers the arguments of every `provideRxlegs` in one injector. */
abstract class Parts extends Array<readonly (Config | Extension)[]> {}

/**
 * Gives an Angular injector a context, which is initialized and destroyed with it. In a route's providers
 * it makes a child context, and several calls in one injector share theirs. An extension among the configs
 * is installed before any of them runs.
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
