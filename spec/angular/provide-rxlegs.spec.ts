import { nest, start } from './support/test-bed.js';
import {
  ApplicationInitStatus,
  createEnvironmentInjector,
  inject as ngInject,
  Injectable,
  InjectionToken,
  Injector as NgInjector,
  provideEnvironmentInitializer,
} from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { provideLocationMocks } from '@angular/common/testing';
import { provideRouter, Router, withExperimentalAutoCleanupInjectors } from '@angular/router';
import { describe, expect, it } from '@jest/globals';
import { finalize, lastValueFrom, NEVER } from 'rxjs';
import {
  Context,
  ContextStarted,
  inject,
  optional,
  preDestroy,
  sequence,
  Signal,
  token,
  transaction,
} from 'rxlegs';
import { injectFromContext, injectSignal, provideRxlegs } from 'rxlegs/angular';
import { deferred, settle } from '../support/commands.js';

class Ping extends Signal<void, unknown> {}
const NAME = new InjectionToken<string>('NAME');
const named = (useValue) => ({ provide: NAME, useValue });
const onPing = (command) => (context) => context.commands.map(Ping).toCommand(command);
const ping = (context) => lastValueFrom(context.signal(Ping).request());

class TellName {
  name = ngInject(NAME);
  execute() {
    return this.name;
  }
}

describe('provideRxlegs', () => {
  it('runs each kind of config and dispatches ContextStarted, with nobody asking for the context', () => {
    const log = [];
    class Started {
      execute() {
        log.push('started');
      }
    }
    class ClassConfig {
      name = ngInject(NAME);
      @inject(Context) context;
      configure() {
        log.push(`class ${this.name}`);
        this.context.commands.map(ContextStarted).toCommand(Started);
      }
    }
    const configs = [
      ClassConfig,
      () => log.push(`function ${ngInject(NAME)}`),
      { configure: () => log.push('object') },
    ];
    TestBed.configureTestingModule({ providers: [named('Ada'), provideRxlegs(...configs)] }).inject(NAME);
    expect(log).toEqual(['class Ada', 'function Ada', 'object', 'started']);
    expect(TestBed.inject(Context).state).toBe('active');
  });

  it('gives several calls in one injector one context, and runs a repeated config once', () => {
    const seen = [];
    const [a, b] = ['a', 'b'].map((name) => (context) => seen.push([name, context === ngInject(Context)]));
    start(provideRxlegs(a), provideRxlegs(a, b));
    expect(seen).toEqual([
      ['a', true],
      ['b', true],
    ]);
  });

  it('installs extensions before any config runs', () => {
    const log = [];
    class Extension {
      extend() {
        log.push('class');
      }
    }
    start(provideRxlegs(() => log.push('config'), Extension, { extend: () => log.push('object') }));
    expect(log).toEqual(['class', 'object', 'config']);
  });

  it('destroys the context with the injector', () => {
    const log = [];
    class Endless {
      execute() {
        return NEVER.pipe(finalize(() => log.push('cancelled')));
      }
      @preDestroy() end() {
        log.push('destroyed');
      }
    }
    const { context } = start(provideRxlegs(onPing(Endless)));
    context.signal(Ping).dispatch();
    TestBed.resetTestingModule();
    expect([context.state, ...log]).toEqual(['destroyed', 'cancelled', 'destroyed']);
  });

  it('throws a config’s failure to whoever creates the injector', () => {
    const broken = () => {
      throw new Error('no API URL');
    };
    expect(() => start(provideRxlegs(broken))).toThrow('no API URL');
  });

  it('names a config that is undefined', () => {
    expect(() => start(provideRxlegs(undefined))).toThrow(/got undefined. Check for a circular import/);
  });

  it('is ready for a service that Angular builds ahead of it', () => {
    let early;
    const config = ({ injector }) => injector.map(String, 'url').toValue('/api');
    start(
      provideEnvironmentInitializer(() => (early = injectFromContext(String, 'url'))),
      provideRxlegs(config),
    );
    expect(early).toBe('/api');
  });

  it('lets a config use an Angular service that itself injects a signal', () => {
    @Injectable({ providedIn: 'root' })
    class Facade {
      ping = injectSignal(Ping);
    }
    let facade;
    const { context } = start(provideRxlegs(() => (facade = ngInject(Facade))));
    expect(facade.ping).toBe(context.signal(Ping));
  });

  it('works in an injector with no application around it', async () => {
    const injector = createEnvironmentInjector(
      [named('Ada'), provideRxlegs(onPing(TellName))],
      NgInjector.NULL,
    );
    expect(await ping(injector.get(Context))).toBe('Ada');
  });
});

describe('a before(initialize) handler', () => {
  const waitingFor = (promise) => provideRxlegs((context) => context.before('initialize', () => promise));

  it('holds the bootstrap back', async () => {
    const { promise, resolve } = deferred();
    const { context } = start(waitingFor(promise));
    const status = TestBed.inject(ApplicationInitStatus);
    await settle();
    expect([context.state, status.done]).toEqual(['initializing', false]);
    resolve();
    await status.donePromise;
    expect(context.state).toBe('active');
  });

  it('fails the bootstrap, and is not reported as well', async () => {
    const { handled } = start(waitingFor(Promise.reject(new Error('no settings'))));
    await expect(TestBed.inject(ApplicationInitStatus).donePromise).rejects.toThrow('no settings');
    expect(handled).toEqual([]);
  });

  it('of a route is reported if it fails, but not if the route is left first', async () => {
    const { context, handled } = start(provideRxlegs());
    nest([waitingFor(Promise.reject('no settings'))]);
    nest([waitingFor(Promise.resolve())]).injector.destroy();
    await context.idle();
    expect(handled).toEqual(['no settings']);
  });
});

describe('a command', () => {
  it('can @inject what Angular provides, falsy values included, and verify() knows it', async () => {
    const ZERO = new InjectionToken('ZERO', { factory: () => 0 });
    class Go {
      @inject(Router) router;
      @inject(NAME) name;
      @inject(ZERO) zero;
      @inject(token('Absent')) @optional() absent = 'default';
      execute() {
        return [this.router === TestBed.inject(Router), this.name, this.zero, this.absent];
      }
    }
    const { context } = start(
      provideRouter([]),
      provideLocationMocks(),
      named(null),
      provideRxlegs(onPing(Go)),
    );
    context.verify();
    expect(await ping(context)).toEqual([true, null, 0, 'default']);
  });

  it('gets a mapping in preference to Angular’s provider', () => {
    const { context } = start(
      named('Angular'),
      provideRxlegs(({ injector }) => injector.map(NAME).toValue('mapped')),
    );
    expect(context.injector.get(NAME)).toBe('mapped');
  });

  it('fails with the path when neither side has what it needs', async () => {
    class Greet {
      static inject = [NAME];
      execute() {}
    }
    const { context } = start(provideRxlegs(onPing(Greet)));
    await expect(ping(context)).rejects.toThrow('Nothing is mapped for InjectionToken NAME (Ping → Greet →');
  });

  it('can use Angular’s inject(), as can its guards and a macro’s later steps', async () => {
    class IsAda {
      name = ngInject(NAME);
      approve() {
        return this.name === 'Ada';
      }
    }
    class Later {
      async execute() {}
    }
    const config = (context) => onPing(sequence(Later, TellName))(context).withGuards(IsAda);
    expect(await ping(start(named('Ada'), provideRxlegs(config)).context)).toEqual([undefined, 'Ada']);
  });
});

describe('a nested provideRxlegs', () => {
  it('makes a child, which shares the signals and builds with its own Angular injector', async () => {
    const { context } = start(named('root'), provideRxlegs(onPing(TellName)));
    const child = nest([named('route'), provideRxlegs(onPing(class extends TellName {}))]);
    const names = [];
    context
      .signal(Ping)
      .request()
      .subscribe((name) => names.push(name));
    expect(names).toEqual(['root', 'route']);
    expect(child.run(() => injectSignal(Ping))).toBe(context.signal(Ping));
    child.injector.destroy();
    expect([child.context.state, context.state, await ping(context)]).toEqual([
      'destroyed',
      'active',
      'root',
    ]);
  });

  it('builds a parent’s singleton with the parent’s Angular injector, whoever asks first', () => {
    start(
      named('root'),
      provideRxlegs(({ injector }) => injector.map(TellName).asSingleton()),
    );
    expect(nest([named('route'), provideRxlegs()]).run(() => injectFromContext(TellName)).name).toBe('root');
  });

  it('leaves no mapping behind when one of its configs fails', async () => {
    const { context } = start(named('root'), provideRxlegs());
    expect(() => nest([provideRxlegs(onPing(TellName), () => ngInject(token('Absent')))])).toThrow('NG0201');
    await expect(ping(context)).rejects.toMatchObject({ reason: 'unmapped' });
  });

  it('finishes a rollback after its injector is gone, building on the parent’s', async () => {
    const { promise, resolve } = deferred();
    const undone = [];
    class Refund {
      injected = ngInject(NAME);
      @inject(NAME) decorated;
      execute() {
        undone.push(this.injected, this.decorated);
      }
    }
    class Charge {
      @inject(Context) context;
      execute() {
        return promise;
      }
      undo() {
        return this.context.execute(Refund);
      }
    }
    const { context, handled } = start(named('root'), provideRxlegs());
    const child = nest([provideRxlegs(onPing(transaction(Charge)))]);
    context.signal(Ping).dispatch();
    child.injector.destroy();
    resolve();
    await child.context.destroy();
    expect({ undone, handled }).toEqual({ undone: ['root', 'root'], handled: [] });
  });

  it('is destroyed with the application, though Angular leaves its injector standing', () => {
    start(provideRxlegs());
    const { context, injector } = nest([provideRxlegs()]);
    TestBed.resetTestingModule();
    expect([context.state, injector.destroyed]).toEqual(['destroyed', false]);
  });

  it.each([
    ['stops when its route is left, given the cleanup', [withExperimentalAutoCleanupInjectors()], [1, 0, 1]],
    ['outlives its route without the cleanup, but never doubles', [], [1, 1, 1]],
  ])('%s', async (_name, features, expected) => {
    let runs = 0;
    class Count {
      execute() {
        runs++;
      }
    }
    const routes = [
      {
        path: 'admin',
        loadChildren: async () => [{ path: '', providers: [provideRxlegs(onPing(Count))], children: [] }],
      },
      { path: 'home', children: [] },
    ];
    const { context } = start(provideRouter(routes, ...features), provideLocationMocks(), provideRxlegs());
    const counts = [];
    for (const url of ['/admin', '/home', '/admin']) {
      await TestBed.inject(Router).navigateByUrl(url);
      runs = 0;
      context.signal(Ping).dispatch();
      counts.push(runs);
    }
    expect(counts).toEqual(expected);
  });
});
