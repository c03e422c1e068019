// The same commands as rxlegs.js, with @inject on their constructor parameters.
import { inject, injectable } from '../../../dist/index.js';
import { Ledger, Prices } from '../work.js';
import { rowsWith } from './rxlegs.js';

export const { sync, async, sequence } = rowsWith((type) => {
  inject(Prices)(type, undefined, 0);
  inject(Ledger)(type, undefined, 1);
  injectable()(type);
  return type;
});
