import { nest, start } from './support/test-bed.js';
import { Component, inject } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { describe, expect, it } from '@jest/globals';
import { Context, Signal, token } from 'rxlegs';
import { injectFromContext, injectSignal, provideRxlegs } from 'rxlegs/angular';

class Search extends Signal<string> {}
class Catalog {}

describe('a component', () => {
  it('injects the context, its signals and its mappings', () => {
    const Clock = token('Clock');
    @Component({ template: '' })
    class Page {
      context = inject(Context);
      search = injectSignal(Search);
      catalog = injectFromContext(Catalog);
      clock = injectFromContext(Clock, 'utc');
    }
    const { context } = start(
      provideRxlegs(({ injector }) => {
        injector.map(Catalog).asSingleton();
        injector.map(Clock, 'utc').toValue('noon');
      }),
    );
    const page = TestBed.createComponent(Page).componentInstance;
    expect(page.context).toBe(context);
    expect(page.search).toBe(context.signal(Search));
    expect(page.catalog).toBe(context.injector.get(Catalog));
    expect(page.clock).toBe('noon');
  });

  it('gets the nearest context’s own signal, if it maps one', () => {
    const { context } = start(provideRxlegs());
    const child = nest([provideRxlegs(({ injector }) => injector.map(Search).asSingleton())]);
    const search = child.run(() => injectSignal(Search));
    expect(search).toBe(child.context.signal(Search));
    expect(search).not.toBe(context.signal(Search));
  });
});

describe.each([
  ['injectSignal', injectSignal, Search],
  ['injectFromContext', injectFromContext, Catalog],
])('%s', (name, injectIt, argument) => {
  it('says what to add when there is no provideRxlegs', () => {
    start();
    expect(() => TestBed.runInInjectionContext(() => injectIt(argument))).toThrow(
      `${name}() found no rxlegs context. Add provideRxlegs() to the providers`,
    );
  });

  it('is named when it is called outside an injection context', () => {
    expect(() => injectIt(argument)).toThrow(`${name}() can only be used within an injection context`);
  });

  it('is named when its argument is undefined', () => {
    expect(() => injectIt(undefined)).toThrow(new RegExp(`${name}\\(\\) expects .* got undefined`));
  });
});

it('injectSignal refuses a class that is no signal', () => {
  expect(() => injectSignal(Catalog)).toThrow(
    'expects a class that extends the Signal of rxlegs, but got Catalog',
  );
});

it('injectFromContext says what to map', () => {
  start(provideRxlegs());
  expect(() => TestBed.runInInjectionContext(() => injectFromContext(Catalog))).toThrow(
    'injector.map(Catalog)',
  );
});

it.each([
  ['injectFromContext', injectFromContext],
  ['Angular’s inject', inject],
])('only verify({ build: true }) finds what %s lacks', (_name, injecting) => {
  class Find {
    catalog = injecting(Catalog);
    execute() {}
  }
  const { context } = start(provideRxlegs(({ commands }) => void commands.map(Search).toCommand(Find)));
  context.verify();
  expect(() => context.verify({ build: true })).toThrow(/Find.*Catalog/s);
});
