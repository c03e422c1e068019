// Its tests, for `ng test`.
import { TestBed } from '@angular/core/testing';
import { provideTanStackQuery, QueryClient } from '@tanstack/angular-query-experimental';
import { provideRxlegs } from 'rxlegs/angular';
import { App } from './app';
import { CachedTeas, RememberSearch, Search, SearchStore } from './from-docs';

it('greets', async () => {
  TestBed.configureTestingModule({ providers: [provideRxlegs()] });
  const fixture = TestBed.createComponent(App);
  fixture.nativeElement.querySelector('button').click();
  await fixture.whenStable();
  expect(fixture.nativeElement.querySelector('h1').textContent).toBe('Hello, Ada!');
});

it('keeps state in a signal store and caches with TanStack Query, as the docs show', async () => {
  class FindTeas {
    execute(query: string) {
      return [`${query} tea`];
    }
  }
  const rxlegs = provideRxlegs(({ commands }) => {
    commands.map(Search).toCommand(RememberSearch);
    commands.map(Search).toCommand(FindTeas);
  });
  TestBed.configureTestingModule({ providers: [provideTanStackQuery(new QueryClient()), rxlegs] });
  const { teas } = TestBed.runInInjectionContext(() => new CachedTeas());
  TestBed.tick();
  await vi.waitFor(() => expect(teas.data()).toEqual(['green tea']), 4000);
  expect(TestBed.inject(SearchStore).recent()).toEqual(['green']);
});
