import { beforeEach, describe, expect, it } from '@jest/globals';
import { Container } from 'inversify';
import { lastValueFrom } from 'rxjs';
import { Context, inject, Injector, Signal, SignalCommandMap } from 'rxlegs';
import { needing } from '../injector/support.js';
import { command, throwing } from '../support/commands.js';

class Save extends Signal {}

let context, log;
beforeEach(() => {
  context = new Context();
  log = [];
});

describe('a new context', () => {
  it('runs its mappings before initialize', () => {
    context.commands.map(Save).toCommand(command('Store', () => log.push(context.state)));
    context.signal(Save).dispatch();
    expect(log).toEqual(['uninitialized']);
  });

  it('injects its own Context, Injector and SignalCommandMap', () => {
    const Service = needing('Service', Context, Injector, SignalCommandMap);
    context.injector.map(Service);
    for (const each of [context, new Context({ parent: context })]) {
      const [self, injector, commands] = each.injector.get(Service).given;
      expect(self).toBe(each);
      expect(injector).toBe(each.injector);
      expect(commands).toBe(each.commands);
    }
  });

  it('injects the bindings of a given container into commands, and is injectable there', async () => {
    const container = new Container();
    container.bind('greeting').toConstantValue('hello');
    class Greet {
      @inject('greeting') greeting;
      execute() {
        return this.greeting;
      }
    }
    context = new Context({ container });
    expect(await lastValueFrom(context.execute(Greet))).toBe('hello');
    expect(container.get(Context)).toBe(context);
  });

  it('builds each command with the mappings of that moment, in a child too', () => {
    const child = new Context({ parent: context });
    class Store {
      @inject('disk') disk;
      execute() {
        log.push(this.disk);
      }
    }
    child.commands.map(Save).toCommand(Store);
    const changes = [
      () => (context.injector.fallback = () => 'fallback'),
      () => context.injector.container.bind('disk').toConstantValue('bound'),
      () => context.injector.map('disk').toValue('first'),
      () => context.injector.map('disk').toValue('second'),
      () => child.injector.map('disk').toValue('own'),
      () => child.injector.unmap('disk'),
      () => context.injector.map(Store).toValue({ execute: () => log.push('replaced') }),
    ];
    for (const change of changes) {
      change();
      context.signal(Save).dispatch();
    }
    expect(log).toEqual(['fallback', 'bound', 'first', 'second', 'own', 'second', 'replaced']);
  });

  it('shares nothing with another', () => {
    const other = new Context();
    context.injector.map('theme').toValue('dark');
    expect(other.injector.satisfies('theme')).toBe(false);
    expect(other.signal(Save)).not.toBe(context.signal(Save));
  });
});

describe('an extension', () => {
  it('installs at once, as an object or an injected class, and only once', () => {
    class Themes {
      @inject('theme') theme;
      extend(given) {
        log.push([this.theme, given === context]);
      }
    }
    const defaults = {
      extend: ({ injector }) => log.push('defaults') && injector.map('theme').toValue('dark'),
    };
    expect(context.install(defaults, Themes, Themes).install(defaults)).toBe(context);
    expect(log).toEqual(['defaults', ['dark', true]]);
  });

  it('may install one that installs it in turn', () => {
    const first = { extend: () => context.install(second) && log.push('first') };
    const second = { extend: () => context.install(first) && log.push('second') };
    context.install(first);
    expect(log).toEqual(['second', 'first']);
  });

  it('that throws can be installed again', () => {
    const extension = { extend: throwing(new Error('Not yet.')) };
    expect(() => context.install(extension)).toThrow('Not yet.');
    extension.extend = () => log.push('installed');
    context.install(extension);
    expect(log).toEqual(['installed']);
  });
});

describe('a config', () => {
  class Themed {
    @inject('theme') theme;
    configure() {
      log.push(this.theme);
    }
  }

  it('runs during initialize, in order, as a function, an injected class or an injected object', async () => {
    const mapTheme = ({ injector, state }) => log.push(state) && injector.map('theme').toValue('dark');
    expect(context.configure(mapTheme, Themed).configure(new Themed())).toBe(context);
    expect(log).toEqual([]);
    await context.initialize();
    expect(log).toEqual(['initializing', 'dark', 'dark']);
  });

  it('can be a function that is not an arrow, or a class whose configure is a field', async () => {
    function plain(given) {
      log.push(given === context);
    }
    class Field {
      configure = () => log.push('field');
    }
    await context.configure(plain, Field).initialize();
    expect(log).toEqual([true, 'field']);
  });

  it('runs at once after initialize, and only once', async () => {
    const [early, late] = [() => log.push('early'), () => log.push('late')];
    await context.configure(early, early).initialize();
    context.configure(early, late, late);
    expect(log).toEqual(['early', 'late']);
  });

  it('may add another, which runs after those that wait', async () => {
    await context
      .configure(
        () => context.configure(() => log.push('added')),
        () => log.push('waiting'),
      )
      .initialize();
    expect(log).toEqual(['waiting', 'added']);
  });

  it("runs after the before('initialize') handlers, so it can inject what they await", async () => {
    context.configure(Themed);
    context.before('initialize', async () => context.injector.map('theme').toValue(await 'dark'));
    await context.initialize();
    expect(log).toEqual(['dark']);
  });

  it("may add a before('initialize') handler, which is awaited ahead of the next config", async () => {
    const load = async () => context.injector.map('theme').toValue(await 'dark');
    await context.configure(() => context.before('initialize', load), Themed).initialize();
    expect(log).toEqual(['dark']);
  });

  it('does not run again after a veto by the handler that it added', async () => {
    let isReady = false;
    context.configure(() => {
      log.push('config');
      context.before('initialize', () => isReady || Promise.reject(new Error('Not yet.')));
    });
    await expect(context.initialize()).rejects.toThrow('Not yet.');
    isReady = true;
    await context.initialize();
    expect(log).toEqual(['config']);
  });

  it('that fails vetoes initialize, and the next one goes on from it', async () => {
    context.configure(
      () => log.push('first'),
      Themed,
      () => log.push('last'),
    );
    await expect(context.initialize()).rejects.toThrow("Nothing is mapped for 'theme' (Themed → 'theme')");
    expect(context.state).toBe('uninitialized');
    context.injector.map('theme').toValue('dark');
    await context.initialize();
    expect(log).toEqual(['first', 'dark', 'last']);
  });

  it('that is asynchronous is refused, with the way to wait', async () => {
    async function connect() {}
    await expect(context.configure(connect).initialize()).rejects.toThrow(
      "The config connect returned a promise, but configs are synchronous. Await in context.before('initialize', …).",
    );
  });
});

describe('misuse of a context', () => {
  class Slow {
    async extend() {}
  }

  it.each([
    [
      () => new Context(context),
      'new Context() expects options such as { parent, container }, but got an instance of Context.',
    ],
    [() => new Context(new Container()), 'but got an instance of Container.'],
    [
      () => new Context({ parent: context.injector }),
      'expects parent to be a Context, but got an instance of Injector.',
    ],
    [
      () => new Context({ container: {} }),
      'The option container expects an inversify Container, but got an object.',
    ],
    [
      () => context.signal(undefined),
      'context.signal() expects a class that extends Signal, but got undefined. Check for a circular import',
    ],
    [() => context.signal(new Save()), 'expects a class that extends Signal, but got an instance of Save.'],
    [() => context.execute(undefined), /^context.execute\(\) expects .*, but got undefined/],
    [() => context.commands.map(undefined), /^commands.map\(\) expects .*, but got undefined/],
    [
      () => context.install(undefined),
      'context.install() expects a class or object with extend(context), but got undefined.',
    ],
    [() => context.install(() => {}), 'with extend(context), but got a function.'],
    [() => context.install(needing('Empty')), 'Empty has no extend() method.'],
    [() => context.install(Slow), 'The extension Slow returned a promise, but extensions are synchronous.'],
    [
      () => context.configure({}),
      'context.configure() expects a function, or a class or object with configure(), but got an object.',
    ],
    [
      () => context.before('init', () => {}),
      "context.before() knows no 'init'. Use one of initialize, suspend, resume, destroy.",
    ],
    [() => context.after('destroy'), 'context.after() expects a function, but got undefined.'],
    [() => context.verify([Save]), 'verify() expects options such as { payloads }, but got an array.'],
    [() => context.verify({ payloads: Save }), 'verify({ payloads }) expects an array, but got Save.'],
    [() => context.verify({ payloads: [undefined] }), 'verify({ payloads }) expects a class'],
  ])('%# is a TypeError at the call', (call, message) => {
    expect(call).toThrow(TypeError);
    expect(call).toThrow(message);
  });

  it.each([
    ['injector.map', () => context.injector.map(Slow)],
    ['injector.get', () => context.injector.get(Slow)],
    ['commands.map', () => context.commands.map(Save)],
    ['install', () => context.install({ extend() {} })],
    ['configure', () => context.configure(() => {})],
    ['after', () => context.after('destroy', () => {})],
    ['verify', () => context.verify()],
    ['new Context', () => new Context({ parent: context })],
  ])('that is destroyed, by %s, says that it is destroyed', async (_, call) => {
    await context.destroy();
    expect(call).toThrow(/^Cannot .* destroyed\.$/);
  });
});
