import { start } from './support/test-bed.js';
import { Component, effect, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { afterEach, describe, expect, it, jest } from '@jest/globals';
import fc from 'fast-check';
import { Signal } from 'rxlegs';
import { injectRequest, provideRxlegs } from 'rxlegs/angular';
import { gated } from '../support/commands.js';

class SignIn extends Signal<string, string> {}
class Cancel extends Signal {}
const failure = new Error('Wrong password');

@Component({
  template: `<button (click)="signIn.send('ada')" [disabled]="signIn.pending()"></button
    >{{ signIn.error()?.message }}{{ signIn.value() }}`,
})
class Form {
  signIn = injectRequest(SignIn);
}

function setUp(refine = (mapping) => mapping) {
  const { Command, runs } = gated();
  const app = start(provideRxlegs(({ commands }) => void refine(commands.map(SignIn).toCommand(Command))));
  const fixture = TestBed.createComponent(Form);
  const request = fixture.componentInstance.signIn;
  const state = () => [request.pending(), request.value(), request.error()];
  return { ...app, runs, fixture, request, state };
}

afterEach(() => void jest.restoreAllMocks());

describe('injectRequest', () => {
  it('drives a form through a failure and a success', async () => {
    const { fixture, runs, handled } = setUp();
    const button = fixture.nativeElement.querySelector('button');
    const shown = () => (fixture.detectChanges(), [button.disabled, fixture.nativeElement.textContent]);
    expect(shown()).toEqual([false, '']);
    button.click();
    expect(shown()).toEqual([true, '']);
    runs[0].fail(failure);
    expect(shown()).toEqual([false, 'Wrong password']);
    button.click();
    expect(shown()).toEqual([true, '']);
    runs[1].finish('Ada');
    expect(shown()).toEqual([false, 'Ada']);
    expect(handled).toEqual([]);
  });

  it('resolves each send to its own outcome, and never rejects', async () => {
    const { request, runs } = setUp();
    const sends = ['a', 'b', 'c'].map(request.send);
    runs[0].finish('first', 'last');
    runs[1].finish();
    runs[2].fail(failure);
    expect(await Promise.all(sends)).toEqual([
      { ok: true, value: 'last' },
      { ok: true, value: undefined },
      { ok: false, error: failure },
    ]);
  });

  it('shows an older send’s values only until a newer one gives any', () => {
    const { request, runs, state } = setUp();
    ['old', 'new'].forEach(request.send);
    runs[0].emit('old 1');
    expect(state()).toEqual([true, 'old 1', undefined]);
    runs[1].finish('new');
    expect(state()).toEqual([true, 'new', undefined]);
    runs[0].finish('old 2');
    expect(state()).toEqual([false, 'new', undefined]);
  });

  it('hands an older send’s failure to the ErrorHandler', () => {
    const { request, runs, state, handled } = setUp();
    ['old', 'new'].forEach(request.send);
    runs[0].fail(failure);
    expect([state(), handled]).toEqual([[true, undefined, undefined], [failure]]);
  });

  it.each([
    ['denied', (mapping) => mapping.withGuards(() => false), 0],
    ['unmapped', () => {}, 1],
  ])('shows being %s as a failure', (reason, refine, warnings) => {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    const { request, context } = setUp(refine);
    if (reason === 'unmapped') context.commands.unmap(SignIn).fromAll();
    request.send('ada');
    expect([request.pending(), request.error().reason]).toEqual([false, reason]);
    expect(warn).toHaveBeenCalledTimes(warnings);
  });

  it('also warns a developer of a dependency that is not mapped', () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    const { request, context } = setUp();
    context.commands.unmap(SignIn).fromAll();
    context.commands.map(SignIn).toCommand(
      class {
        static inject = ['session'];
        execute() {}
      },
    );
    request.send('ada');
    expect(request.error().name).toBe('InjectionError');
    expect(warn.mock.calls).toEqual([[request.error()]]);
  });

  it('takes being cancelled for no failure, though the promise tells of it', async () => {
    const { request, context, state, handled } = setUp((each) =>
      each.withConcurrency('switch').cancelOn(Cancel),
    );
    const sends = ['a', 'b'].map(request.send);
    context.signal(Cancel).dispatch();
    expect((await Promise.all(sends)).map(({ error }) => error.reason)).toEqual(['cancelled', 'cancelled']);
    expect([state(), handled]).toEqual([[false, undefined, undefined], []]);
  });

  it('still shows the first click’s progress and failure when a second is dropped', async () => {
    const { request, runs, state, handled } = setUp((mapping) => mapping.withConcurrency('exhaust'));
    request.send('ada');
    runs[0].run.progress({ loaded: 1 });
    expect(await request.send('ada')).toMatchObject({ ok: false, error: { reason: 'dropped' } });
    expect(request.progress()).toEqual({ loaded: 1 });
    runs[0].fail(failure);
    expect([state(), handled]).toEqual([[false, undefined, failure], []]);
  });

  it('shows the progress of the newest send alone', () => {
    const { request, runs } = setUp();
    request.send('old');
    runs[0].run.progress({ loaded: 1 });
    request.send('new');
    expect(request.progress()).toBeUndefined();
    runs[1].run.progress({ loaded: 2, total: 3 });
    runs[0].run.progress({ loaded: 9 });
    expect(request.progress()).toEqual({ loaded: 2, total: 3 });
  });

  it('goes back to the start on reset, and shows nothing of the sends before it', () => {
    const { request, runs, state, handled } = setUp();
    ['a', 'b'].forEach(request.send);
    runs[1].run.progress({ loaded: 1 });
    runs[1].emit('Ada');
    runs[1].fail(failure);
    request.reset();
    expect([...state(), request.progress()]).toEqual([true, undefined, undefined, undefined]);
    runs[0].emit('late');
    runs[0].fail(failure);
    expect([state(), handled]).toEqual([[false, undefined, undefined], [failure]]);
  });

  it('lets a send outlive its component, and hands its failure to the ErrorHandler', () => {
    const { request, fixture, runs, handled } = setUp();
    request.send('ada');
    fixture.destroy();
    expect(runs[0].open).toBe(true);
    runs[0].fail(failure);
    expect(handled).toEqual([failure]);
  });

  it('can send from an effect, which does not come to depend on it', () => {
    const { request, runs } = setUp();
    const name = signal('ada');
    TestBed.runInInjectionContext(() => effect(() => void request.send(name())));
    TestBed.tick();
    runs[0].finish('Ada');
    TestBed.tick();
    expect(runs).toHaveLength(1);
  });

  it('shows or hands over each failure exactly once, in whatever order sends end', () => {
    const endings = fc.array(fc.record({ at: fc.nat(), fails: fc.boolean() }), {
      minLength: 1,
      maxLength: 6,
    });
    fc.assert(
      fc.property(endings, (sends) => {
        TestBed.resetTestingModule();
        const { request, runs, state, handled } = setUp();
        const numbered = sends.map((send, n) => (request.send(n), { ...send, n }));
        for (const { n, fails } of numbered.toSorted((a, b) => a.at - b.at)) {
          expect(request.pending()).toBe(true);
          if (fails) runs[n].fail(n);
          else runs[n].finish(n);
        }
        const failed = numbered.filter(({ fails }) => fails).map(({ n }) => n);
        const shown = sends.at(-1).fails ? failed.pop() : undefined;
        expect(state()).toEqual([false, numbered.findLast(({ fails }) => !fails)?.n, shown]);
        expect(handled.toSorted()).toEqual(failed);
      }),
      { seed: 17, numRuns: 50 },
    );
  });

  it('refuses what is no signal class, and says what is missing with no context', () => {
    start();
    const injecting = (type) => () => TestBed.runInInjectionContext(() => injectRequest(type));
    expect(injecting(Form)).toThrow('injectRequest() expects a class that extends the Signal of rxlegs');
    expect(injecting(SignIn)).toThrow('injectRequest() found no rxlegs context');
  });
});
