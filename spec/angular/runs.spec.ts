import { nest, start } from './support/test-bed.js';
import { ApplicationRef, Component, computed, effect, ErrorHandler, signal } from '@angular/core';
import { rxResource, toSignal } from '@angular/core/rxjs-interop';
import { TestBed } from '@angular/core/testing';
import { describe, expect, it } from '@jest/globals';
import { config, finalize, lastValueFrom, NEVER, of } from 'rxjs';
import { Signal, transaction } from 'rxlegs';
import { injectSignal, provideRxlegs } from 'rxlegs/angular';
import { deferred, settle } from '../support/commands.js';

class Do extends Signal<() => unknown> {}
class Perform {
  execute(work) {
    return work();
  }
}
const performing = (context) => context.commands.map(Do).toCommand(Perform);
const failure = new Error('out of stock');
const fail = () => {
  throw failure;
};

describe('a failure', () => {
  it('with no caller goes to the ErrorHandler, once and unwrapped, also from a child', () => {
    const { context, handled } = start(provideRxlegs());
    nest([provideRxlegs(performing)]);
    context.signal(Do).dispatch(fail);
    expect(handled).toHaveLength(1);
    expect(handled[0]).toBe(failure);
  });

  it('with a caller goes to the caller alone', async () => {
    const { context, handled } = start(provideRxlegs(performing));
    await expect(lastValueFrom(context.signal(Do).request(fail))).rejects.toBe(failure);
    expect(handled).toEqual([]);
  });

  it('goes to a subscriber of errors$ instead, even a parent’s', () => {
    const { context, handled } = start(provideRxlegs());
    nest([provideRxlegs(performing)]);
    const sources = [];
    context.errors$.subscribe(({ source }) => sources.push(source));
    context.signal(Do).dispatch(fail);
    expect({ sources, handled }).toEqual({ sources: ['Do → Perform'], handled: [] });
  });

  it('in a route goes to that route’s own ErrorHandler', () => {
    const { context, handled } = start(provideRxlegs());
    const own = [];
    nest([
      { provide: ErrorHandler, useValue: { handleError: (e) => own.push(e) } },
      provideRxlegs(performing),
    ]);
    context.signal(Do).dispatch(fail);
    expect({ own, handled }).toEqual({ own: [failure], handled: [] });
  });

  it('reaches an ErrorHandler that injects a signal', () => {
    class Failed extends Signal<unknown> {}
    class Handler {
      failed = injectSignal(Failed);
      handleError(error) {
        this.failed.dispatch(error);
      }
    }
    const { context } = start(
      { provide: ErrorHandler, useFactory: () => new Handler() },
      provideRxlegs(performing),
    );
    const heard = [];
    context.signal(Failed).subscribe((error) => heard.push(error));
    context.signal(Do).dispatch(fail);
    expect(heard).toEqual([failure]);
  });

  it('that the ErrorHandler rethrows is unhandled, and never thrown from dispatch', async () => {
    const { context } = start(
      { provide: ErrorHandler, useValue: { handleError: fail } },
      provideRxlegs(performing),
    );
    const unhandled = new Promise((resolve) => (config.onUnhandledError = resolve));
    context.signal(Do).dispatch(fail);
    expect(await unhandled).toBe(failure);
    config.onUnhandledError = null;
  });

  it('of a rollback that outlasts the application still reaches the ErrorHandler', async () => {
    class Charge extends Perform {
      undo = fail;
    }
    const { context, handled } = start(
      provideRxlegs(({ commands }) => commands.map(Do).toCommand(transaction(Charge))),
    );
    context.signal(Do).dispatch(async () => 'charged');
    TestBed.resetTestingModule();
    await context.destroy();
    expect(handled).toMatchObject([{ name: 'RollbackError', errors: [failure] }]);
  });
});

describe('whenStable', () => {
  const whenStable = () => TestBed.inject(ApplicationRef).whenStable();

  /** Whether the application is stable once every timer that Angular has set so far has fired. */
  async function isStable() {
    let stable = false;
    void whenStable().then(() => (stable = true));
    for (let turn = 0; turn < 3; turn++) await new Promise((resolve) => setTimeout(resolve));
    return stable;
  }

  it('waits for active and queued runs, however they end', async () => {
    const { context } = start(provideRxlegs((context) => performing(context).withConcurrency('concat')));
    const [first, second] = [deferred(), deferred()];
    context.signal(Do).dispatch(() => first.promise);
    context.signal(Do).dispatch(() => second.promise);
    expect(await isStable()).toBe(false);
    first.resolve();
    expect(await isStable()).toBe(false);
    second.reject(failure);
    await whenStable();
  });

  it.each(['beneath a root context', 'with none above it'])(
    'waits for a route’s runs until it is left, %s',
    async (where) => {
      start(where === 'beneath a root context' ? provideRxlegs() : []);
      const { context, injector } = nest([provideRxlegs(performing)]);
      context.signal(Do).dispatch(() => NEVER);
      expect(await isStable()).toBe(false);
      injector.destroy();
      await whenStable();
    },
  );

  it('does not wait for a run inBackground', async () => {
    const { context } = start(provideRxlegs((context) => performing(context).inBackground()));
    context.signal(Do).dispatch(() => NEVER);
    expect(await isStable()).toBe(true);
  });

  it('finds a component showing a run’s result', async () => {
    @Component({ template: '{{ busy() ? "Loading" : text() }}' })
    class Page {
      text = signal('');
      do = injectSignal(Do);
      busy = toSignal(this.do.busy$);
    }
    start(provideRxlegs(performing));
    const fixture = TestBed.createComponent(Page);
    const page = fixture.componentInstance;
    page.do.dispatch(() => settle().then(() => page.text.set('Kettle')));
    fixture.detectChanges();
    expect(fixture.nativeElement.textContent).toBe('Loading');
    await fixture.whenStable();
    expect(fixture.nativeElement.textContent).toBe('Kettle');
  });
});

it('rxResource reads over request, and cancels the run of a parameter that has changed', async () => {
  const { context } = start(provideRxlegs(performing));
  const closed = deferred();
  const work = signal(() => NEVER.pipe(finalize(() => closed.resolve(true))));
  const found = TestBed.runInInjectionContext(() =>
    rxResource({ params: work, stream: ({ params }) => context.signal(Do).request(params) }),
  );
  TestBed.tick();
  work.set(async () => 'Kettle');
  await TestBed.inject(ApplicationRef).whenStable();
  expect([found.value(), await closed.promise]).toEqual(['Kettle', true]);
});

describe('in a reactive context', () => {
  it.each([
    ['dispatch', (context, work) => context.signal(Do).dispatch(work)],
    ['request', (context, work) => context.signal(Do).request(work).subscribe()],
    ['execute', (context, work) => context.execute(Perform, work).subscribe()],
  ])('an effect that calls %s does not depend on what the command reads', (_name, send) => {
    const { context } = start(provideRxlegs(performing));
    const [query, page] = [signal('tea'), signal(1)];
    const searches = [];
    const search = (text) => send(context, () => searches.push(`${text} ${page()}`));
    TestBed.runInInjectionContext(() => effect(() => void search(query())));
    for (const change of [() => {}, () => page.set(2), () => query.set('cups')]) {
      change();
      TestBed.tick();
    }
    expect(searches).toEqual(['tea 1', 'cups 2']);
  });

  it('a singleton that calls toSignal can be built', () => {
    class Model {
      count = toSignal(of(7));
    }
    const { context } = start(provideRxlegs(({ injector }) => injector.map(Model).asSingleton()));
    expect(computed(() => context.injector.get(Model).count())()).toBe(7);
  });
});
