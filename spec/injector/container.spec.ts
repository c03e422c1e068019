import { beforeEach, describe, expect, it } from '@jest/globals';
import { Container } from 'inversify';
import { inject, InjectionError, injectMethod, Injector, multiInject, Signal, tagged } from 'rxlegs';
import { closing, needing, thrownBy } from './support.js';

class Themed {
  @inject('theme') theme;
}

class Plugins {
  @multiInject('plugin') all;
}

describe.each([
  ['injector.container', () => new Injector()],
  ['a given container', () => new Injector({ container: new Container() })],
  [
    'a given container of singletons',
    () => new Injector({ container: new Container({ defaultScope: 'Singleton' }) }),
  ],
])('%s', (_, make) => {
  let injector, container;
  beforeEach(() => {
    injector = make();
    injector.map('theme').toValue('light');
    container = injector.container;
  });

  it('makes its bindings injectable, in children too, for as long as they are bound', () => {
    const Report = needing('Report', 'font', { id: 'size', name: 'large' });
    container.bind('font').toConstantValue('serif');
    container.bind('size').toConstantValue(18).whenNamed('large');
    expect(injector.createChild().instantiate(Report).given).toEqual(['serif', 18]);
    expect(injector.satisfies('size')).toBe(false);
    container.unbind('font');
    expect(injector.satisfies('font')).toBe(false);
  });

  it('builds classes with the mappings, as they are made, replaced and removed', () => {
    container.bind(Themed).toSelf().inTransientScope();
    expect(container.get(Themed).theme).toBe('light');
    injector.map('theme').toValue('dark');
    expect(injector.get(Themed).theme).toBe('dark');
    injector.unmap('theme');
    expect(container.isBound('theme')).toBe(false);
  });

  it("follows a mapping's lifetime and name", () => {
    injector.map(Themed);
    injector.map(Themed, 'one').asSingleton();
    expect(container.get(Themed)).not.toBe(container.get(Themed));
    expect(container.get(Themed, { name: 'one' })).toBe(injector.get(Themed, 'one'));
    expect(container.isBound(Themed, { name: 'other' })).toBe(false);
  });

  it('keeps its own binding of an identifier that is then mapped and unmapped', () => {
    container.bind('font').toConstantValue('bound');
    injector.map('font').toValue('mapped');
    expect([injector.get('font'), container.get('font')]).toEqual(['mapped', 'bound']);
    injector.unmap('font');
    expect(injector.get('font')).toBe('bound');
  });

  it('beats a soft mapping', () => {
    container.bind('font').toConstantValue('bound');
    injector.map('font').toValue('default').softly();
    expect(injector.get('font')).toBe('bound');
  });

  it('answers @multiInject afresh for each build, with a mapping among the bindings', () => {
    expect(injector.instantiate(Plugins).all).toEqual([]);
    injector.map('plugin').toValue('mapped');
    container.bind('plugin').toConstantValue('bound');
    expect(injector.instantiate(Plugins).all).toEqual(['mapped', 'bound']);
  });

  it("keeps a child's mappings from a singleton that the child asks for first", () => {
    class Tagged {
      @inject('tool') @tagged('kind', 'pen') tool;
    }
    container.bind(Themed).toSelf().inSingletonScope();
    container.bind('plugin').to(Themed).inSingletonScope();
    container.bind('tool').to(Themed).inSingletonScope().whenTagged('kind', 'pen');
    const child = injector.createChild();
    child.map('theme').toValue('dark');
    expect(child.container.get('theme')).toBe('dark');
    const built = [child.get(Themed), child.instantiate(Plugins).all[0], child.instantiate(Tagged).tool];
    expect(built.map(({ theme }) => theme)).toEqual(['light', 'light', 'light']);
  });

  it("gives a child's own bindings for @multiInject, and the parent's too when it is chained", () => {
    class Chained extends Plugins {
      @multiInject('plugin', { chained: true }) chained;
    }
    const child = injector.createChild();
    container.bind('plugin').toConstantValue('parent');
    child.container.bind('plugin').toConstantValue('child');
    expect({ ...child.instantiate(Chained) }).toEqual({ all: ['child'], chained: ['child', 'parent'] });
  });

  it('has its failures thrown as an InjectionError with the path and the cause', () => {
    container.bind('font').toDynamicValue(async () => 'serif');
    const error = thrownBy(() => injector.instantiate(needing('Report', 'font')));
    expect(error).toBeInstanceOf(InjectionError);
    expect(error.message).toMatch("The inversify container could not provide 'font' (Report → 'font').");
    expect(error.cause.message).toMatch('asynchronous');
  });

  it('has a cycle through it reported', () => {
    container.bind(Themed).toSelf();
    injector.map('theme').toType(needing('Palette', Themed));
    expect(() => injector.get('theme')).toThrow('Palette has a circular dependency');
  });

  it('builds a class without what only the injector gives', () => {
    class Saved extends Signal {}
    class Heir extends Themed {
      static inject = ['theme'];
      constructor(...given) {
        super();
        this.given = given;
      }
      @injectMethod('theme') connect(theme) {
        this.given.push(theme);
      }
    }
    injector.fallback = () => 'fallback';
    container.bind(Heir).toSelf();
    expect({ ...injector.get(Heir) }).toEqual({ theme: undefined, given: [] });
    expect([container.isBound('other'), container.isBound(Saved)]).toEqual([false, false]);
    injector.map(Saved);
    expect(container.get(Saved)).toBe(injector.get(Saved));
  });
});

describe("a child's container", () => {
  it("follows inversify's rules for its parent's, which the child itself does not", () => {
    const parent = new Injector();
    const child = parent.createChild();
    parent.map('secret').toValue(1).locally();
    parent.map('theme').toValue('light');
    child.map('theme', 'print').toValue('plain');
    expect([child.container.isBound('secret'), child.container.isBound('theme')]).toEqual([true, false]);
    expect([child.satisfies('secret'), child.satisfies('theme')]).toEqual([false, true]);
  });
});

describe('a given container', () => {
  it("is the injector's container, with its parents' bindings", () => {
    const parent = new Container();
    parent.bind('theme').toConstantValue('light');
    const container = new Container({ parent });
    const injector = new Injector({ container });
    expect(injector.container).toBe(container);
    expect(injector.instantiate(Themed).theme).toBe('light');
  });

  it.each([
    ['the same container', (container) => container],
    ['a child of it', (container) => new Container({ parent: container })],
  ])("leaves a parent's mappings their rules when a child injector is given %s", (_, derive) => {
    const parent = new Injector({ container: new Container() });
    const child = new Injector({ parent, container: derive(parent.container) });
    parent.map(Themed);
    parent.map('secret').toValue(1).locally();
    parent.map('theme').toValue('light');
    child.map('theme').toValue('dark');
    expect(child.get(Themed).theme).toBe('dark');
    expect(child.satisfies('secret')).toBe(false);
  });

  it("does not carry one injector's mappings or signals to an unrelated one", () => {
    class Saved extends Signal {}
    const container = new Container();
    const [first, second] = [new Injector({ container }), new Injector({ container })];
    first.map('theme').toValue('light');
    expect(second.satisfies('theme')).toBe(false);
    expect(first.get(Saved)).not.toBe(second.get(Saved));
  });
});

describe('teardown', () => {
  function tearDown(injector) {
    const log = [];
    const Socket = closing(log, 'Socket');
    const { container } = injector;
    container.bind(Socket).toSelf().inSingletonScope();
    injector.map('theme').toValue('light');
    injector.get(Socket);
    injector.teardown();
    return { log, bound: [Socket, 'theme', Injector].filter((id) => container.isBound(id)), Socket };
  }

  it("destroys the singletons of the injector's own container", () => {
    expect(tearDown(new Injector())).toMatchObject({ log: ['Socket'], bound: [] });
  });

  it('leaves a given container as it was', () => {
    const { log, bound, Socket } = tearDown(new Injector({ container: new Container() }));
    expect({ log, bound }).toEqual({ log: [], bound: [Socket] });
  });
});
