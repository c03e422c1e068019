import { nest, start } from './support/test-bed.js';
import { provideLocationMocks } from '@angular/common/testing';
import { ApplicationInitStatus, inject as ngInject, InjectionToken } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { provideRouter, Router, withExperimentalAutoCleanupInjectors } from '@angular/router';
import { afterEach, beforeEach, describe, expect, it, jest } from '@jest/globals';
import { ContextStarted, Signal } from 'rxlegs';
import { injectFromContext, provideRxlegs, provideRxlegsFeature } from 'rxlegs/angular';
import { command, deferred } from '../support/commands.js';

class Save extends Signal<string> {}
class Articles {
  saved = [];
}
class SaveArticle {
  articles = injectFromContext(Articles);
  execute(title) {
    this.articles.saved.push(title);
  }
}
function articles({ injector, commands }) {
  injector.map(Articles).asSingleton();
  commands.map(Save).toCommand(SaveArticle);
}

let log, warn;
const onStart = (name) => (context) =>
  void context.commands.map(ContextStarted).toCommand(command(name, () => log.push(name)));

beforeEach(() => {
  log = [];
  warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
});
afterEach(() => warn.mockRestore());

describe('provideRxlegsFeature', () => {
  it.each([
    ['with', [withExperimentalAutoCleanupInjectors()]],
    ['without', []],
  ])(
    'gives two lazy routes one model and one mapping, which stay, %s the cleanup',
    async (_name, features) => {
      const lazy = (path) => ({
        path,
        loadChildren: async () => [{ path: '', providers: [provideRxlegsFeature(articles)], children: [] }],
      });
      const routes = [lazy('feed'), lazy('editor'), { path: 'home', children: [] }];
      const { context } = start(provideRouter(routes, ...features), provideLocationMocks(), provideRxlegs());
      for (const url of ['/home', '/feed', '/editor', '/feed', '/home']) {
        await TestBed.inject(Router).navigateByUrl(url);
        context.signal(Save).dispatch(url);
      }
      expect(context.injector.get(Articles).saved).toEqual(['/feed', '/editor', '/feed', '/home']);
      expect(warn).not.toHaveBeenCalled();
    },
  );

  it('goes to the root from beneath a child context, and uses the root’s Angular injector', () => {
    const NAME = new InjectionToken('NAME');
    const { context } = start({ provide: NAME, useValue: 'root' }, provideRxlegs());
    const child = nest([{ provide: NAME, useValue: 'route' }, provideRxlegs()]);
    nest([provideRxlegsFeature((given) => void log.push(given === context, ngInject(NAME)))], child.injector);
    expect(log).toEqual([true, 'root']);
  });

  it('installs an extension once', () => {
    const extension = { extend: () => log.push('extended') };
    start(provideRxlegs());
    nest([provideRxlegsFeature(extension)]);
    nest([provideRxlegsFeature(extension, articles)]);
    expect(log).toEqual(['extended']);
  });

  it('runs its own ContextStarted mappings once all its configs have run, and nobody else’s', () => {
    const { context } = start(provideRxlegs(onStart('root')));
    context.signal(ContextStarted).subscribe(() => log.push('subscriber'));
    const feature = [onStart('first'), () => void log.push('configured')];
    nest([provideRxlegsFeature(...feature)]);
    nest([provideRxlegsFeature(...feature, onStart('second'))]);
    expect(log).toEqual(['root', 'configured', 'first', 'second']);
  });

  it('is started with a root that is still initializing', async () => {
    const { promise, resolve } = deferred();
    start(provideRxlegs((context) => context.before('initialize', () => promise)));
    nest([provideRxlegsFeature(onStart('feature'))]);
    expect(log).toEqual([]);
    resolve();
    await TestBed.inject(ApplicationInitStatus).donePromise;
    expect(log).toEqual(['feature']);
  });

  it.each(['before', 'after'])(
    'listed %s the root’s provideRxlegs, is part of the bootstrap',
    async (order) => {
      const prepare = (context) => context.before('initialize', async () => log.push('prepared'));
      const providers = [provideRxlegsFeature(prepare, onStart('feature')), provideRxlegs()];
      start(...(order === 'before' ? providers : providers.reverse()));
      await TestBed.inject(ApplicationInitStatus).donePromise;
      expect(log).toEqual(['prepared', 'feature']);
    },
  );

  it('gives way to a config that a test lists after it', () => {
    const fake = new Articles();
    const replace = ({ injector }) => void injector.map(Articles).toValue(fake);
    const { context } = start(provideRxlegs(), provideRxlegsFeature(articles), provideRxlegs(replace));
    expect(context.injector.get(Articles)).toBe(fake);
  });

  it('is there for the start of a child context that is listed ahead of it', () => {
    const { context, handled } = start(provideRxlegs());
    const saveAtStart = ({ commands }) => void commands.map(ContextStarted).toCommand(SaveArticle);
    nest([provideRxlegs(saveAtStart), provideRxlegsFeature(articles)]);
    expect([context.injector.get(Articles).saved.length, handled]).toEqual([1, []]);
  });

  it('is added afresh to each application, as on a server', () => {
    const feature = provideRxlegsFeature(onStart('feature'));
    for (const _render of [1, 2]) {
      start(provideRxlegs());
      nest([feature]);
      TestBed.resetTestingModule();
    }
    expect(log).toEqual(['feature', 'feature']);
  });

  it('fails the route if a config throws, and starts when a later visit succeeds', () => {
    let isBroken = true;
    const feature = provideRxlegsFeature(onStart('feature'), () => {
      if (isBroken) throw new Error('broken');
    });
    start(provideRxlegs());
    expect(() => nest([feature])).toThrow('broken');
    expect(log).toEqual([]);
    isBroken = false;
    nest([feature]);
    expect(log).toEqual(['feature']);
  });

  it('says what to do with no root context, even beneath a route’s', () => {
    start();
    const advice = 'found no root context. Add provideRxlegs() to the providers of your application';
    expect(() => nest([provideRxlegsFeature(articles)])).toThrow(advice);
    expect(() => nest([provideRxlegsFeature(articles)], nest([provideRxlegs()]).injector)).toThrow(advice);
  });

  it('says what to do with a before(initialize) that comes too late', () => {
    start(provideRxlegs());
    const feature = provideRxlegsFeature((context) => context.before('initialize', () => {}));
    expect(() => nest([feature])).toThrow('the root context has started. Map that work to ContextStarted');
  });
});

describe('one signal mapped to one command in two contexts', () => {
  it('is warned of once', () => {
    start(provideRxlegs());
    for (const _route of [1, 2, 3]) nest([provideRxlegs(articles, onStart('route'))]);
    expect(warn.mock.calls).toEqual([
      [expect.stringMatching(/^Save is mapped to SaveArticle in two contexts.*provideRxlegsFeature/)],
    ]);
  });

  it('is warned of when a feature makes the second mapping', () => {
    start(provideRxlegs());
    nest([provideRxlegs(articles)]);
    nest([provideRxlegsFeature(articles)]);
    expect(warn).toHaveBeenCalledTimes(1);
  });

  it('is fine if the first is destroyed, or each context has its own signal', () => {
    start(provideRxlegs());
    nest([provideRxlegs(articles)]).injector.destroy();
    nest([provideRxlegs(articles)]);
    nest([provideRxlegs(({ injector }) => void injector.map(Save).asSingleton(), articles)]);
    expect(warn).not.toHaveBeenCalled();
  });

  it('is not looked for in production', () => {
    start(provideRxlegs(articles));
    const mode = jest.replaceProperty(globalThis, 'ngDevMode', false);
    nest([provideRxlegs(articles)]);
    mode.restore();
    expect(warn).not.toHaveBeenCalled();
  });
});
