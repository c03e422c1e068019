import { start } from './support/test-bed.js';
import { inject, InjectionToken } from '@angular/core';
import { expect, it } from '@jest/globals';
import { Signal } from 'rxlegs';
import { injectFromContext, provideRxlegs } from 'rxlegs/angular';

it('verify({ build: true }) finds what inject and injectFromContext lack', () => {
  const API_URL = new InjectionToken('API_URL');
  class Search extends Signal {}
  class Catalog {}
  class Fetch {
    url = inject(API_URL);
    execute() {}
  }
  class Filter {
    catalog = injectFromContext(Catalog);
    execute() {}
  }
  const { context } = start(
    provideRxlegs(({ commands }) => {
      commands.map(Search).toCommand(Fetch);
      commands.map(Search).toCommand(Filter);
    }),
  );
  context.verify();
  expect(() => context.verify({ build: true })).toThrow(
    /2 problems:\n- Search → Fetch: .*API_URL.*Nothing is mapped for Catalog \(Search → Filter → Catalog\)/s,
  );
});
