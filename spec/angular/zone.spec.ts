import { hasZone } from './support/set-up.js';
import { nest, start } from './support/test-bed.js';
import {
  ApplicationInitStatus,
  ApplicationRef,
  ChangeDetectionStrategy,
  Component,
  NgZone,
} from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { describe, expect, it } from '@jest/globals';
import { ignoreElements, interval, tap } from 'rxjs';
import { labelAll, Signal } from 'rxlegs';
import { provideRxlegs } from 'rxlegs/angular';
import { durability, durable, DurableRuns, memoryEngine } from 'rxlegs/durable';
import { command, deferred } from '../support/commands.js';

class Watch extends Signal<() => unknown> {}
class Do extends Signal<() => unknown> {}
const Perform = command('Perform', (work) => work());
function config({ commands }) {
  commands.map(Watch).toCommand(Perform).inBackground();
  commands.map(Do).toCommand(Perform);
}
const inZone = (work) => TestBed.inject(NgZone).run(work);

it.each(['root', 'route'])('a %s’s endless background run leaves the app stable', async (where) => {
  const { context } = start(where === 'root' ? provideRxlegs(config) : provideRxlegs());
  if (where === 'route') nest([provideRxlegs(config)]);
  const ticked = deferred();
  inZone(() => context.signal(Watch).dispatch(() => interval(1).pipe(tap(ticked.resolve))));
  expect(await ticked.promise).toBe(0);
  await TestBed.inject(ApplicationRef).whenStable();
});

it('an app with durable workflows becomes stable, while one waits and has no caller', async () => {
  const began = deferred();
  const Wait = command('Wait', () => (began.resolve(), interval(1).pipe(ignoreElements())));
  labelAll({ Wait });
  class Waiting extends durable('waiting', Wait) {}
  const { context } = start(
    provideRxlegs(durability(memoryEngine(), { workflows: [Waiting], stopTimeout: 0 })),
  );
  await TestBed.inject(ApplicationInitStatus).donePromise;
  await inZone(() => context.injector.get(DurableRuns).start(Waiting));
  await began.promise;
  await TestBed.inject(ApplicationRef).whenStable();
  expect(await context.injector.get(DurableRuns).list()).toMatchObject([{ status: 'running' }]);
  await context.destroy();
});

if (hasZone) {
  describe('with zone.js', () => {
    it('only a background run leaves Angular’s zone', () => {
      const { context } = start(provideRxlegs(config));
      const zones = [];
      for (const type of [Watch, Do]) {
        inZone(() => context.signal(type).dispatch(() => zones.push(NgZone.isInAngularZone())));
      }
      expect(zones).toEqual([false, true]);
    });

    it.each([
      ['a timer', (change) => setTimeout(change)],
      ['a promise', (change, later) => later.then(change)],
    ])('a view shows a plain field that a background run changes after %s', async (_name, schedule) => {
      @Component({ template: '{{ text }}', changeDetection: ChangeDetectionStrategy.Default })
      class Page {
        text = 'old';
      }
      const { context } = start(provideRxlegs(config));
      const fixture = TestBed.createComponent(Page);
      fixture.autoDetectChanges();
      const [later, changed] = [deferred(), deferred()];
      const change = () => changed.resolve((fixture.componentInstance.text = 'new'));
      inZone(() => context.signal(Watch).dispatch(() => void schedule(change, later.promise)));
      later.resolve();
      await changed.promise;
      await new Promise((resolve) => setTimeout(resolve));
      expect(fixture.nativeElement.textContent).toBe('new');
    });

    it('an error thrown in a background run’s timer still reaches Angular', async () => {
      const { context } = start(provideRxlegs(config));
      const heard = new Promise((resolve) => TestBed.inject(NgZone).onError.subscribe(resolve));
      const failure = new Error('late');
      context.signal(Watch).dispatch(
        () =>
          void setTimeout(() => {
            throw failure;
          }),
      );
      expect(await heard).toBe(failure);
    });
  });
}
