import type { Routes } from '@angular/router';
import { provideRxlegsFeature } from 'rxlegs/angular';
import { favouritesConfig } from '../favourites/favourites';
import { CatalogPage } from './catalog-page';

export default [
  { path: '', providers: [provideRxlegsFeature(favouritesConfig)], component: CatalogPage },
] satisfies Routes;
