import { changeDetection } from './support/set-up.js';
import { HttpClient, provideHttpClient, withFetch } from '@angular/common/http';
import { Component, enableProdMode, inject as ngInject, InjectionToken, signal } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';
import { afterEach, expect, it } from '@jest/globals';
import { interval, tap } from 'rxjs';
import { Context, ContextStarted, Signal } from 'rxlegs';
import { httpClientTransport, injectFromContext, injectSignal, provideRxlegs } from 'rxlegs/angular';
import { JsonClient } from 'rxlegs/rest';
import { closeServers, sendJson, serve } from '../rest/support/server.js';

enableProdMode();

const VISITOR = new InjectionToken<string>('VISITOR');
class Load extends Signal<string> {}
class Basket {
  items = signal([]);
}

class Watch {
  execute() {
    return interval(5);
  }
}

@Component({ selector: 'app-root', template: '<p>{{ items().join() }}</p>' })
class App {
  items = injectFromContext(Basket).items;
  constructor() {
    injectSignal(Load).dispatch(ngInject(VISITOR));
  }
}

/** One set of providers for every render, as a server has. */
function renderer(LoadBasket) {
  const contexts = [];
  const rxlegs = provideRxlegs(({ injector, commands }) => {
    contexts.push(ngInject(Context));
    injector.map(Basket).asSingleton();
    commands.map(Load).toCommand(LoadBasket).withConcurrency('switch');
    commands.map(ContextStarted).toCommand(Watch).inBackground();
  });
  const render = (visitor, url = 'http://localhost/') => {
    const providers = [
      changeDetection,
      provideServerRendering(),
      provideHttpClient(withFetch()),
      rxlegs,
      { provide: VISITOR, useValue: visitor },
    ];
    return renderApplication((context) => bootstrapApplication(App, { providers }, context), {
      document: '<app-root></app-root>',
      url,
      allowedHosts: [new URL(url).hostname],
    });
  };
  return { contexts, render };
}

afterEach(closeServers);

it('two renders at once share no state, and each waits for its own runs', async () => {
  const answers = new Map();
  let bothWaiting;
  const waiting = new Promise((resolve) => (bothWaiting = resolve));
  class LoadBasket {
    basket = injectFromContext(Basket);
    async execute(visitor) {
      const item = await new Promise((answer) => answers.set(visitor, answer).size === 2 && bothWaiting());
      this.basket.items.update((items) => [...items, `${visitor}: ${item}`]);
    }
  }
  const { contexts, render } = renderer(LoadBasket);
  const [ada, bob] = [render('Ada'), render('Bob')];
  await waiting;

  // A timer, so that a render which did not wait would have finished.
  setTimeout(() => answers.get('Bob')('cups'), 20);
  expect(await bob).toContain('<p>Bob: cups</p>');
  expect(contexts.map(({ state }) => state)).toEqual(['active', 'destroyed']);
  answers.get('Ada')('tea');
  expect(await ada).toContain('<p>Ada: tea</p>');
  expect(contexts[0].state).toBe('destroyed');
});

it('a relative base URL is resolved against the page that is rendered', async () => {
  const { url } = await serve((response, request) => sendJson(response, [request.url]));
  class LoadBasket {
    basket = injectFromContext(Basket);
    api = new JsonClient('/api', { transport: httpClientTransport(ngInject(HttpClient)) });
    execute(visitor) {
      return this.api.get('/baskets/{visitor}', { params: { visitor } }).pipe(tap(this.basket.items.set));
    }
  }
  expect(await renderer(LoadBasket).render('Ada', `${url}/basket`)).toContain('<p>/api/baskets/Ada</p>');
});
