import { start } from './support/test-bed.js';
import { ApplicationInitStatus, provideAppInitializer } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { expect, it } from '@jest/globals';
import { ContextStarted, Signal } from 'rxlegs';
import { provideRxlegs } from 'rxlegs/angular';
import { command, settle } from '../support/commands.js';

it.each([
  ['does not wait for an app initializer', (load) => provideAppInitializer(load), ['started', 'loaded']],
  [
    'waits for the same work in a before(initialize) handler',
    (load) => provideRxlegs((context) => context.before('initialize', load)),
    ['loaded', 'started'],
  ],
])('ContextStarted %s', async (_name, provide, expected) => {
  const log = [];
  const Begin = command('Begin', () => log.push('started'));
  start(
    provide(() => settle().then(() => log.push('loaded'))),
    provideRxlegs(({ commands }) => void commands.map(ContextStarted).toCommand(Begin)),
  );
  await TestBed.inject(ApplicationInitStatus).donePromise;
  expect(log).toEqual(expected);
});

it('a later config’s mapping misses a dispatch from a config, but not one from ContextStarted', () => {
  class Load extends Signal<string> {}
  const heard = [];
  const early = (context) => {
    const load = context.signal(Load);
    load.dispatch('from the config');
    context.commands.map(ContextStarted).toCommand(command('Begin', () => load.dispatch('at the start')));
  };
  const late = ({ commands }) => void commands.map(Load).toCommand(command('Hear', (why) => heard.push(why)));
  start(provideRxlegs(early, late));
  expect(heard).toEqual(['at the start']);
});
