import type { Routes } from '@angular/router';
import { provideRxlegs } from 'rxlegs/angular';
import { stockroomConfig } from './stockroom';
import { StockroomPage } from './stockroom-page';

export default [
  { path: '', providers: [provideRxlegs(stockroomConfig)], component: StockroomPage },
] satisfies Routes;
