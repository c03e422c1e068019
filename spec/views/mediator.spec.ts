import { describe, expect, it } from '@jest/globals';
import { EventEmitter } from 'node:events';
import { BehaviorSubject, Observable, Subject } from 'rxjs';
import { Signal } from 'rxlegs';
import { Mediator } from 'rxlegs/views';
import { settle, throwing, watch } from '../support/commands.js';
import { setUpViews, Ship } from './support/set-up.js';

class Saved extends Signal {}
const boom = new Error('boom');

function setUp(view = new Ship()) {
  const app = setUpViews();
  const built = [];
  class Pilot extends Mediator {
    initialize() {
      built.push(this);
    }
    destroy() {}
  }
  app.mediators.mapMatcher({ matches: () => true }).toMediator(Pilot);
  app.mediators.mediate(view);
  return {
    ...app,
    mediator: built[0],
    saved: app.context.signal(Saved),
    hear: (value) => app.log.push(value?.type ?? value),
    fire: (type) => view.dispatchEvent(new Event(type)),
    end: () => app.mediators.unmediate(view),
  };
}

describe('a Mediator', () => {
  it('stops listening to everything when it ends, with no super call', () => {
    const { mediator, saved, hear, fire, end, log } = setUp();
    const items = new BehaviorSubject('first');
    const listenToAll = () => {
      mediator.listen(items, hear);
      mediator.addViewListener('hit', hear, true);
      mediator.addContextListener(Saved, hear);
    };
    const emit = () => [items.next('item'), fire('hit'), saved.dispatch('saved')];
    listenToAll();
    emit();
    end();
    listenToAll();
    emit();
    expect([log, items.observed]).toEqual([['first', 'item', 'hit', 'saved'], false]);
  });

  it('adds a listener once, and removes it by what was added', () => {
    const { mediator, saved, hear, fire, log } = setUp();
    for (const signal of [Saved, saved]) mediator.addContextListener(signal, hear);
    for (const type of ['hit', 'hit', 'miss']) mediator.addViewListener(type, hear);
    const emit = () => [fire('hit'), fire('miss'), saved.dispatch('saved')];
    mediator.removeViewListener('hit', hear, { capture: true });
    emit();
    mediator.removeViewListener('hit', hear);
    mediator.removeContextListener(Saved, hear);
    emit();
    expect(log).toEqual(['hit', 'miss', 'saved', 'miss']);
  });

  it('can add a once listener again', () => {
    const { mediator, hear, fire, log } = setUp();
    for (const _ of [1, 2]) {
      mediator.addViewListener('hit', hear, { once: true });
      fire('hit');
      fire('hit');
    }
    expect(log).toEqual(['hit', 'hit']);
  });

  it('calls a listener on itself, so a method needs no binding', () => {
    const { mediator, fire, log } = setUp();
    mediator.addViewListener('hit', function () {
      log.push(this === mediator);
    });
    fire('hit');
    expect(log).toEqual([true]);
  });

  it('listens to a view that has on and off', () => {
    const view = new EventEmitter();
    const { mediator, hear, end, log } = setUp(view);
    for (const _ of [1, 2]) mediator.addViewListener('hit', hear);
    view.emit('hit', 3);
    end();
    expect([log, view.listenerCount('hit')]).toEqual([[3], 0]);
  });

  it('dispatches a signal by class or instance', () => {
    const { mediator, saved } = setUp();
    const seen = watch(saved);
    mediator.dispatch(Saved, 1);
    mediator.dispatch(saved, 2);
    expect(seen.values).toEqual([1, 2]);
  });

  it('emits destroyed$ once, also to a late subscriber', () => {
    const { mediator, end } = setUp();
    const early = watch(mediator.destroyed$);
    expect(early.values).toEqual([]);
    end();
    for (const seen of [early, watch(mediator.destroyed$)])
      expect(seen).toMatchObject({ values: [undefined], status: 'complete' });
  });

  it('has failing listeners, sources and teardowns reported, and goes on', async () => {
    const { mediator, saved, hear, fire, end, log, failures } = setUp();
    const source = new Subject();
    mediator.addContextListener(Saved, throwing(boom));
    mediator.addContextListener(Saved, hear);
    mediator.addViewListener('hit', () => Promise.reject(boom));
    mediator.listen(source);
    mediator.listen(new Observable(() => throwing(boom)));
    for (const value of [1, 2]) saved.dispatch(value);
    fire('hit');
    source.error(boom);
    await settle();
    expect([log, failures.map(({ error }) => error)]).toEqual([
      [1, 2],
      [boom, boom, boom, boom],
    ]);
    end();
    expect(failures[4].error.message).toContain('boom');
  });

  it('explains misuse', () => {
    const { mediator, hear } = setUp({});
    expect(() => mediator.addViewListener('hit', hear)).toThrow('the view is an object');
    expect(() => mediator.listen([], hear)).toThrow('listen() expects an Observable');
    expect(() => mediator.addContextListener(Saved)).toThrow('expects a function to call');
    expect(() => mediator.addContextListener('saved', hear)).toThrow('expects a Signal class');
    expect(() => mediator.dispatch(Ship)).toThrow('dispatch() expects a Signal class');
    expect(() => new Mediator().dispatch(Saved)).toThrow('Call it from initialize()');
  });
});
