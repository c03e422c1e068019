import { provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import { ErrorHandler, provideBrowserGlobalErrorListeners, type ApplicationConfig } from '@angular/core';
import { provideClientHydration, withEventReplay } from '@angular/platform-browser';
import {
  provideRouter,
  withComponentInputBinding,
  withExperimentalAutoCleanupInjectors,
  type Routes,
} from '@angular/router';
import { provideRxlegs } from 'rxlegs/angular';
import { durability, type DurableEngine } from 'rxlegs/durable';
import { accountConfig } from './account/account';
import { SignInPage } from './account/sign-in-page';
import { checkoutConfig } from './checkout/checkout';
import { CheckoutPage } from './checkout/checkout-page';
import { ReceiptPage } from './checkout/receipt-page';
import { Checkout } from './checkout/workflow';
import { Problems } from './problems';
import { shopConfig } from './shop-config';
import { recordTraffic } from './traffic/traffic';

const routes: Routes = [
  { path: '', pathMatch: 'full', loadChildren: () => import('./catalog/routes') },
  { path: 'favourites', loadChildren: () => import('./favourites/routes') },
  { path: 'notes', loadChildren: () => import('./notes/routes') },
  { path: 'stockroom', loadChildren: () => import('./stockroom/routes') },
  { path: 'sign-in', component: SignInPage },
  { path: 'checkout/:productId', component: CheckoutPage },
  { path: 'receipt/:id', component: ReceiptPage },
  { path: '**', redirectTo: '' },
];

export function appConfig(engine: DurableEngine): ApplicationConfig {
  return {
    providers: [
      provideBrowserGlobalErrorListeners(),
      // Without the cleanup, the stockroom's commands would go on after its route is left.
      provideRouter(routes, withComponentInputBinding(), withExperimentalAutoCleanupInjectors()),
      provideHttpClient(withFetch(), withInterceptors([recordTraffic])),
      provideClientHydration(withEventReplay()),
      // At the root, so that an unfinished order goes on whichever page is opened next.
      provideRxlegs(durability(engine, { workflows: [Checkout] }), shopConfig, accountConfig, checkoutConfig),
      { provide: ErrorHandler, useExisting: Problems },
    ],
  };
}
