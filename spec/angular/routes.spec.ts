import { nest, start } from './support/test-bed.js';
import { provideLocationMocks } from '@angular/common/testing';
import { HttpClient, provideHttpClient, withInterceptors } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { ApplicationRef, inject, InjectionToken } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { provideRouter, Router, withExperimentalAutoCleanupInjectors } from '@angular/router';
import { describe, expect, it } from '@jest/globals';
import { firstValueFrom } from 'rxjs';
import { CommandHistory, Signal, undoable } from 'rxlegs';
import { httpClientTransport, injectFromContext, injectSignal, provideRxlegs } from 'rxlegs/angular';
import { JsonClient } from 'rxlegs/rest';
import { command, settle } from '../support/commands.js';

class Edit extends Signal<string> {}

function startRouter(route, ...providers) {
  const routes = [
    { path: 'editor', children: [], ...route },
    { path: '**', children: [] },
  ];
  const router = provideRouter(routes, withExperimentalAutoCleanupInjectors());
  const app = start(router, provideLocationMocks(), ...providers);
  return { ...app, go: (url) => TestBed.inject(Router).navigateByUrl(url) };
}

describe('a debounced autosave with finishOnDestroy(), when its route is left', () => {
  const DOCUMENT_ID = new InjectionToken('DOCUMENT_ID');
  let drafts;
  class Draft {
    destroyed = 0;
    constructor() {
      drafts.push(this);
    }
    ngOnDestroy() {
      this.destroyed++;
    }
  }
  class Save {
    api = injectFromContext(JsonClient);
    id = inject(DOCUMENT_ID);
    draft = inject(Draft);
    execute(text) {
      return this.api.put(`/notes/${this.id}`, { text });
    }
  }
  const client = ({ injector }) => {
    const transport = httpClientTransport(inject(HttpClient));
    injector.map(JsonClient).toValue(new JsonClient('/api', { transport, retry: 0 }));
  };
  const autosave = ({ commands }) => {
    inject(Draft);
    commands.map(Edit).toCommand(Save).withConcurrency('concat', { debounce: 60_000 }).finishOnDestroy();
  };

  async function typeAndLeave(...more) {
    drafts = [];
    const providers = [Draft, { provide: DOCUMENT_ID, useValue: 7 }, provideRxlegs(autosave), ...more];
    const http = [provideHttpClient(), provideHttpClientTesting()];
    const app = startRouter({ providers }, http, provideRxlegs(client));
    await app.go('/editor');
    for (const text of ['t', 'tea']) app.context.signal(Edit).dispatch(text);
    await app.go('/home');
    await settle();
    return app;
  }
  const saving = () => TestBed.inject(HttpTestingController).expectOne('/api/notes/7');

  it('is sent with the route’s providers, though their injector is gone', async () => {
    const { context, handled } = await typeAndLeave();
    const sent = saving();
    expect(sent.request.body).toEqual({ text: 'tea' });
    sent.flush(null);
    await TestBed.inject(ApplicationRef).whenStable();
    await settle();
    expect([handled, drafts, context.children.size]).toEqual([[], [{ destroyed: 1 }], 0]);
  });

  it('hands its failure to the ErrorHandler', async () => {
    const { handled } = await typeAndLeave();
    saving().flush(null, { status: 409, statusText: 'Conflict' });
    await settle();
    expect(handled).toMatchObject([{ status: 409 }]);
  });

  it('gives way to the new context of a visitor who comes back before it has ended', async () => {
    const { context, go } = await typeAndLeave();
    const first = saving();
    await go('/editor');
    context.signal(Edit).dispatch('teapot');
    first.flush(null);
    await go('/home');
    await settle();
    const second = saving();
    second.flush(null);
    expect(second.request.body).toEqual({ text: 'teapot' });
  });

  it('tells the ErrorHandler if the route had an HttpClient of its own, which Angular has shut', async () => {
    const own = provideHttpClient(withInterceptors([(request, next) => next(request)]));
    const { handled } = await typeAndLeave(
      own,
      provideRxlegs((context) => client(context)),
    );
    expect(handled).toMatchObject([{ cause: { message: expect.stringContaining('NG0205') } }]);
  });
});

it('a route’s guard and resolver can await call', async () => {
  class MayEdit extends Signal<void, boolean> {}
  class Open extends Signal<void, string> {}
  const answers = [false, true];
  const config = ({ commands }) => {
    commands.map(MayEdit).toCommand(command('Ask', async () => answers.shift()));
    commands.map(Open).toCommand(command('Load', async () => 'Jasmine'));
  };
  const route = {
    providers: [provideRxlegs(config)],
    canActivate: [() => injectSignal(MayEdit).call()],
    resolve: { note: () => injectSignal(Open).call() },
  };
  const { go } = startRouter(route, provideRxlegs());
  expect([await go('/editor'), await go('/editor')]).toEqual([false, true]);
  expect(TestBed.inject(Router).routerState.snapshot.root.firstChild.data).toEqual({ note: 'Jasmine' });
});

it('a route shares the application’s undo history unless it maps its own', async () => {
  class Type {
    execute() {}
    undo() {}
  }
  const { context } = start(provideRxlegs());
  const editing = ({ commands }) => void commands.map(Edit).toCommand(undoable(Type));
  const own = nest([
    provideRxlegs(({ injector }) => void injector.map(CommandHistory).asSingleton(), editing),
  ]);
  const sharing = nest([provideRxlegs()]);
  context.signal(Edit).dispatch('tea');
  const canUndo = (history) => firstValueFrom(history.canUndo$);
  const [root, shared, apart] = [context, sharing.context, own.context].map(({ injector }) =>
    injector.get(CommandHistory),
  );
  expect(shared).toBe(root);
  expect([await canUndo(root), await canUndo(apart)]).toEqual([false, true]);
});
