import { provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import { ErrorHandler, provideBrowserGlobalErrorListeners } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import {
  provideRouter,
  withComponentInputBinding,
  withExperimentalAutoCleanupInjectors,
  type Routes,
} from '@angular/router';
import { provideRxlegs } from 'rxlegs/angular';
import { App } from './app';
import { CatalogPage } from './catalog/catalog-page';
import { CheckoutPage } from './checkout/checkout-page';
import { ReceiptPage } from './checkout/receipt-page';
import { Problems } from './problems';
import { ShopConfig } from './shop-config';
import { recordTraffic } from './traffic/traffic';

const routes: Routes = [
  { path: '', component: CatalogPage },
  { path: 'checkout/:productId', component: CheckoutPage },
  { path: 'receipt/:id', component: ReceiptPage },
  { path: 'stockroom', loadChildren: () => import('./stockroom/routes') },
  { path: '**', redirectTo: '' },
];

bootstrapApplication(App, {
  providers: [
    provideBrowserGlobalErrorListeners(),
    // Without the cleanup, the stockroom's commands would go on after its route is left.
    provideRouter(routes, withComponentInputBinding(), withExperimentalAutoCleanupInjectors()),
    provideHttpClient(withFetch(), withInterceptors([recordTraffic])),
    provideRxlegs(ShopConfig),
    { provide: ErrorHandler, useExisting: Problems },
  ],
}).catch(console.error);
