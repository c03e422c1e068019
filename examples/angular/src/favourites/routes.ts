import type { Routes } from '@angular/router';
import { provideRxlegsFeature } from 'rxlegs/angular';
import { favouritesConfig } from './favourites';
import { FavouritesPage } from './favourites-page';

// The catalog lists this feature too. Whichever is opened first adds it, and they share its model.
export default [
  { path: '', providers: [provideRxlegsFeature(favouritesConfig)], component: FavouritesPage },
] satisfies Routes;
