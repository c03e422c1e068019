import { start } from './support/test-bed.js';
import { Component, computed } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { describe, expect, it } from '@jest/globals';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { NEVER, of, Subject } from 'rxjs';
import { track } from 'rxlegs';
import { taskToSignal } from 'rxlegs/angular';

async function collectGarbage() {
  setFlagsFromString('--expose-gc');
  // A WeakRef holds on until the turn that made it is over.
  await new Promise(setImmediate);
  runInNewContext('gc')();
}

describe('taskToSignal', () => {
  it('follows progress, results and the end, with no injection context', () => {
    const source = new Subject();
    let report;
    const state = taskToSignal(track((progress) => ((report = progress), source)));
    expect(state()).toEqual({ status: 'pending' });
    report({ loaded: 1, total: 2 });
    source.next('kettle');
    expect(state()).toEqual({ status: 'pending', result: 'kettle', progress: { loaded: 1, total: 2 } });
    source.complete();
    expect(state().status).toBe('complete');
  });

  it('gives a failure as state, so that reading never throws', () => {
    const source = new Subject();
    const state = taskToSignal(track(source));
    source.error('declined');
    expect(state()).toEqual({ status: 'failed', error: 'declined' });
  });

  it('shows a cancellation', () => {
    const task = track(NEVER);
    const state = taskToSignal(task);
    task.cancel();
    expect(state().status).toBe('cancelled');
  });

  it('can be called in a computed, even for a task that has settled', () => {
    expect(computed(() => taskToSignal(track(of(7))))()()).toEqual({ status: 'complete', result: 7 });
  });

  it('updates a view, also after a garbage collection', async () => {
    const source = new Subject();
    @Component({ template: '{{ user().result ?? user().status }}' })
    class Page {
      user = taskToSignal(track(source));
    }
    start();
    const fixture = TestBed.createComponent(Page);
    await fixture.whenStable();
    expect(fixture.nativeElement.textContent).toBe('pending');
    await collectGarbage();
    source.next('Ada');
    await fixture.whenStable();
    expect(fixture.nativeElement.textContent).toBe('Ada');
  });

  it('stops listening to an endless task once the signal is gone', async () => {
    const source = new Subject();
    const task = track(source);
    const states = new Subject();
    task.state$.subscribe(states);
    taskToSignal(Object.assign(task, { state$: states }));
    expect(states.observed).toBe(true);
    await collectGarbage();
    source.next(1);
    expect(states.observed).toBe(false);
  });

  it('refuses a plain Observable', () => {
    expect(() => taskToSignal(of(1))).toThrow('taskToSignal() expects a Task, as track() returns, but got');
  });
});
