import { beforeEach, describe, expect, it } from '@jest/globals';
import { Container, ContainerModule } from 'inversify';
import {
  Context,
  inject,
  injectable,
  Injector,
  multiInject,
  named,
  preDestroy,
  Signal,
  tagged,
} from 'rxlegs';
import { needing, thrownBy } from './support.js';

const nextTurn = () => new Promise((resolve) => setTimeout(resolve));

describe.each([
  ['autobinds', (options?) => new Container({ autobind: true, ...options })],
  [
    'has a parent that autobinds',
    (options?) => new Container({ parent: new Container({ autobind: true, ...options }) }),
  ],
])('a container that %s', (_, make) => {
  class Save extends Signal {}
  class Store {}
  class Editor {
    @inject(Save) save;
  }

  it('leaves signals and commands to the context', () => {
    class Draft {}
    const saved = [];
    class Write extends needing('Base', Draft, Store) {
      execute() {
        saved.push(this.given);
      }
    }
    const context = new Context({ container: make() });
    const draft = new Draft();
    context.commands.map(Save).toCommand(Write);
    context.signal(Save).dispatch(draft);
    context.signal(Save).dispatch(draft);
    expect(saved).toEqual([
      [draft, expect.any(Store)],
      [draft, expect.any(Store)],
    ]);
    expect(saved[1][0]).toBe(draft);
  });

  it("gives an autobound class the tree's signal, in a child too", () => {
    const root = new Injector({ container: make() });
    const child = new Injector({ parent: new Injector(), container: make() });
    for (const injector of [root, child]) expect(injector.get(Editor).save).toBe(injector.get(Save));
    child.teardown();
    expect(child.container.isCurrentBound(Save)).toBe(false);
  });

  it('ignores a signal that the container has autobound already', () => {
    const container = make();
    container.get(Editor);
    const injector = new Injector({ container });
    expect(injector.get(Save)).toBe(injector.get(Save));
    expect(container.get(Editor).save).toBe(injector.get(Save));
  });

  it('is the last resort, even for a class that it has built before', () => {
    const parent = new Injector();
    const injector = new Injector({ parent, container: make() });
    expect(injector.get(Store)).toBeInstanceOf(Store);
    injector.fallback = () => 'fallback';
    expect(injector.get(Store)).toBe('fallback');
    injector.map(Store).toValue('soft').softly();
    expect(injector.get(Store)).toBe('soft');
    parent.map(Store).toValue('parent');
    expect(injector.get(Store)).toBe('parent');
  });

  it('keeps its default scope, serves children, and makes up no primitive', () => {
    const container = make({ defaultScope: 'Singleton' });
    const child = new Injector({ container }).createChild();
    expect([child.satisfies(Store), child.satisfies(String), child.satisfies('store')]).toEqual([
      true,
      false,
      false,
    ]);
    expect(container.isCurrentBound(Store)).toBe(false);
    expect(child.get(Store)).toBe(container.get(Store));
  });

  it('puts its own bindings before the fallback', () => {
    const container = make();
    container.bind(Store).toSelf();
    const injector = new Injector({ container });
    injector.fallback = () => 'fallback';
    expect(injector.get(Store)).toBeInstanceOf(Store);
  });
});

describe.each([
  ['injector.container', () => new Injector()],
  ['a given container', () => new Injector({ container: new Container({ jitless: false }) })],
])('%s', (_, make) => {
  let injector, container;
  beforeEach(() => {
    injector = make();
    container = injector.container;
  });

  describe('tells a constraint who asks', () => {
    class Ninja {
      @inject('weapon') weapon;
    }
    class Monk extends Ninja {}

    it('for the parent', () => {
      container.bind('weapon').toConstantValue('katana').whenParentIs(Ninja);
      container.bind('weapon').toConstantValue('staff').whenNoParentIs(Ninja);
      const weapons = [Ninja, Monk, Ninja].map((type) => injector.createChild().instantiate(type).weapon);
      expect([...weapons, injector.get('weapon')]).toEqual(['katana', 'staff', 'katana', 'staff']);
    });

    it('by the identifier and name of the mapping', () => {
      injector.map('guard', 'night').toType(Ninja);
      injector.map('cook').toSingleton(Ninja);
      container.bind('weapon').toConstantValue('torch').whenParentNamed('night');
      container.bind('weapon').toConstantValue('ladle').whenParentIs('cook');
      expect([injector.get('guard', 'night').weapon, injector.get('cook').weapon]).toEqual([
        'torch',
        'ladle',
      ]);
      expect(() => injector.instantiate(Ninja)).toThrow("Nothing is mapped for 'weapon'");
    });

    it('for ancestors, through mapped and bound classes', () => {
      const Squad = needing('Squad', Ninja);
      const [Army, Circus] = [needing('Army', Squad), needing('Circus', Squad)];
      injector.map(Squad);
      container.bind(Ninja).toSelf();
      container.bind('weapon').toConstantValue('real').whenAnyAncestorIs(Army);
      container.bind('weapon').toConstantValue('prop').whenNoAncestorIs(Army);
      const weaponOf = (type) => injector.instantiate(type).given[0].given[0].weapon;
      expect([Army, Circus, Army].map(weaponOf)).toEqual(['real', 'prop', 'real']);
      expect(container.get(Ninja).weapon).toBe('prop');
    });

    it('for @multiInject and @tagged', () => {
      class Armoury {
        @multiInject('weapon', { chained: true }) all;
        @inject('weapon') @tagged('size', 'small') small;
      }
      container.bind('weapon').toConstantValue('katana').whenParentIs(Armoury);
      container.bind('weapon').toConstantValue('staff').whenNoParentIs(Armoury);
      expect({ ...injector.instantiate(Armoury) }).toEqual({ all: ['katana'], small: 'katana' });
    });

    it('when a mapped class wraps a binding of its own identifier', () => {
      class Loud {
        @inject('log') @named('inner') inner;
      }
      injector.map('log').toType(Loud);
      container
        .bind('log')
        .toConstantValue('inner')
        .when((it) => it.getAncestor()?.serviceIdentifier === 'log');
      expect(injector.get('log').inner).toBe('inner');
    });
  });

  describe('has one request scope for a build', () => {
    class Session {}
    class Repository {
      @inject(Session) session;
    }
    beforeEach(() => {
      container.bind(Session).toSelf().inRequestScope();
      container.bind(Repository).toSelf();
    });

    it('directly, through a bound class and through a mapped one', () => {
      const Mapped = needing('Mapped', Session);
      injector.map(Mapped);
      const build = () => {
        const [direct, bound, mapped] = injector.instantiate(
          needing('Handler', Session, Repository, Mapped),
        ).given;
        return [direct, bound.session, mapped.given[0]];
      };
      expect(new Set(build()).size).toBe(1);
      expect(new Set([...build(), ...build()]).size).toBe(2);
    });

    it('activates it once, and leaves what a factory gets to a request of its own', () => {
      let activations = 0;
      container.onActivation(Session, (_, session) => (activations++, session));
      container.bind('open').toFactory((context) => () => context.get(Session));
      container.bind('pair').toResolvedValue((...both) => both, [Session, 'open']);
      const [session, [same, open]] = injector.instantiate(needing('Handler', Session, 'pair')).given;
      expect([same === session, activations]).toEqual([true, 1]);
      expect(new Set([session, open(), open()]).size).toBe(3);
    });

    it('and a singleton that it builds is the container’s', () => {
      container.rebind(Repository).toSelf().inSingletonScope();
      const [session, repository] = injector.instantiate(needing('Handler', Session, Repository)).given;
      expect(repository).toBe(container.get(Repository));
      expect(repository.session).toBe(session);
    });
  });

  it('follows modules, aliases and activation', () => {
    const module = new ContainerModule(({ bind, onActivation }) => {
      bind('font').toConstantValue('serif');
      bind('typeface').toService('font');
      onActivation('font', (_, font) => font.toUpperCase());
    });
    container.load(module);
    expect([injector.get('typeface'), injector.get('font')]).toEqual(['SERIF', 'SERIF']);
    container.unload(module);
    expect(injector.satisfies('font')).toBe(false);
  });

  it('keeps a mapping that unbindAll() hides from the container, and shows it when it is made again', () => {
    injector.map('theme').toValue('light');
    container.unbindAll();
    expect([injector.get('theme'), container.isBound('theme')]).toEqual(['light', false]);
    injector.map('theme').toValue('dark');
    expect(container.get('theme')).toBe('dark');
  });

  it('keeps the mappings as they are when a snapshot is restored', () => {
    injector.map('old').toValue(1);
    container.bind('font').toConstantValue('serif');
    container.snapshot();
    injector.unmap('old');
    injector.map('new').toValue(2);
    container.rebind('font').toConstantValue('mono');
    container.restore();
    expect(container.isBound('old')).toBe(false);
    expect([injector.get('font'), container.get('new')]).toEqual(['serif', 2]);
    injector.unmap('new');
    expect(container.isBound('new')).toBe(false);
  });
});

describe("the singletons of a context's own container", () => {
  function setUp(bind) {
    const context = new Context();
    const [log, failures] = [[], []];
    context.errors$.subscribe(({ error }) => failures.push(error.message));
    for (const id of bind(context.injector.container, log)) context.injector.get(id);
    return { context, log, failures };
  }

  it("are deactivated in inversify's order, asynchronous handlers included", async () => {
    const { context, log, failures } = setUp((container, log) => {
      @injectable('Singleton')
      class Socket {
        @preDestroy() close() {
          log.push('preDestroy');
        }
      }
      container
        .bind(Socket)
        .toSelf()
        .onDeactivation(async () => void log.push(await 'binding'));
      container.onDeactivation(Socket, async () => void log.push(await 'service'));
      return [Socket];
    });
    await context.destroy();
    await nextTurn();
    expect({ log, failures }).toEqual({ log: ['service', 'binding', 'preDestroy'], failures: [] });
  });

  it('are all deactivated though one fails, and destroy() waits for none', async () => {
    const { context, log, failures } = setUp((container, log) => {
      const bind = (id, handler) => container.bind(id).toConstantValue(id).onDeactivation(handler);
      bind('stuck', () => new Promise(() => {}));
      bind('broken', () => JSON.parse('{'));
      bind('sound', (id) => void log.push(id));
      return ['stuck', 'broken', 'sound'];
    });
    await context.destroy();
    expect({ log, failures }).toEqual({ log: ['sound'], failures: [expect.stringContaining('JSON')] });
  });

  it("report a later failure to the parent's errors$", async () => {
    const { context: parent, failures } = setUp(() => []);
    const { injector } = new Context({ parent });
    injector.container
      .bind('disk')
      .toConstantValue(0)
      .onDeactivation(() => nextTurn().then(() => JSON.parse('{')));
    injector.get('disk');
    await injector.get(Context).destroy();
    await nextTurn();
    await nextTurn();
    expect(failures).toEqual([expect.stringContaining('JSON')]);
  });

  it('throw from the teardown of a lone injector', () => {
    const injector = new Injector();
    injector.container
      .bind('disk')
      .toConstantValue(0)
      .onDeactivation(() => JSON.parse('{'));
    injector.get('disk');
    expect(thrownBy(() => injector.teardown()).name).toBe('SyntaxError');
    expect(injector.container.isBound('disk')).toBe(false);
  });
});

describe('@multiInject with no container', () => {
  class Plugins {
    @multiInject('plugin') nearest;
    @multiInject('plugin', { chained: true }) chained;
  }

  it('gets the mappings', () => {
    const parent = new Injector();
    const child = parent.createChild();
    expect({ ...child.instantiate(Plugins) }).toEqual({ nearest: [], chained: [] });
    parent.map('plugin').toValue('parent');
    expect({ ...child.instantiate(Plugins) }).toEqual({ nearest: ['parent'], chained: ['parent'] });
    child.map('plugin').toValue('child');
    expect({ ...child.instantiate(Plugins) }).toEqual({ nearest: ['child'], chained: ['child', 'parent'] });
  });
});
