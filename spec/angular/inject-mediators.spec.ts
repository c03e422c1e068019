import { start } from './support/test-bed.js';
import { Component, inject as ngInject, InjectionToken, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { describe, expect, it } from '@jest/globals';
import { Signal } from 'rxlegs';
import { injectFromContext, injectMediators, provideRxlegs } from 'rxlegs/angular';
import { Mediator, MediatorMap, MediatorMapExtension } from 'rxlegs/views';
import { throwing } from '../support/commands.js';

class Announce extends Signal<string> {}
const PREFIX = new InjectionToken('PREFIX', { factory: () => 'News:' });

@Component({ selector: 'app-banner', template: '{{ text() }}' })
class Banner {
  text = signal('');
  constructor() {
    injectMediators(this);
  }
}

const mediatedBy = (mediator) =>
  start(
    provideRxlegs(MediatorMapExtension, () =>
      injectFromContext(MediatorMap).map(Banner).toMediator(mediator),
    ),
  );

describe('injectMediators', () => {
  it('mediates each component until it is destroyed', async () => {
    class BannerMediator extends Mediator<Banner> {
      prefix = ngInject(PREFIX);
      initialize() {
        this.addContextListener(Announce, (text) => this.view.text.set(`${this.prefix} ${text}`));
      }
    }
    const announce = mediatedBy(BannerMediator).context.signal(Announce);
    const [first, second] = [TestBed.createComponent(Banner), TestBed.createComponent(Banner)];
    announce.dispatch('open');
    first.destroy();
    announce.dispatch('closed');
    await second.whenStable();
    expect([first.componentInstance.text(), second.nativeElement.textContent]).toEqual([
      'News: open',
      'News: closed',
    ]);
  });

  it('destroys a mediator once when the application goes first', () => {
    let destroyed = 0;
    const { context } = mediatedBy(
      class {
        destroy() {
          destroyed++;
        }
      },
    );
    const fixture = TestBed.createComponent(Banner);
    void context.destroy();
    expect(destroyed).toBe(1);
    fixture.destroy();
    expect(destroyed).toBe(1);
  });

  it('hands a mediator’s failure to the ErrorHandler, and the component is still made', () => {
    const { handled } = mediatedBy(
      class {
        initialize = throwing('broken');
      },
    );
    expect(TestBed.createComponent(Banner).componentInstance).toBeInstanceOf(Banner);
    expect(handled).toEqual(['broken']);
  });

  it.each([
    ['provideRxlegs', [], 'injectMediators() found no rxlegs context. Add provideRxlegs()'],
    [
      'the extension',
      [provideRxlegs()],
      "Pass MediatorMapExtension, from 'rxlegs/views', to provideRxlegs().",
    ],
  ])('says what to add when %s is missing', (_name, providers, message) => {
    start(providers);
    expect(() => TestBed.createComponent(Banner)).toThrow(message);
  });

  it('refuses a view that is no object', () => {
    expect(() => injectMediators(undefined)).toThrow('injectMediators() expects the view to be an object');
  });
});
