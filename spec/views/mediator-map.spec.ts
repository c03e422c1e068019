import { describe, expect, it } from '@jest/globals';
import { inject, postConstruct, preDestroy } from 'rxlegs';
import { Mediator, MediatorMap, MediatorMapExtension, TypeMatcher } from 'rxlegs/views';
import { settle, throwing } from '../support/commands.js';
import { Craft, Flies, logging, Rocket, setUpViews, Ship } from './support/set-up.js';

const boom = new Error('boom');

describe('mediating', () => {
  it('gives one mediator for each mapping that matches, in mapping order, and only once', () => {
    const { mediators, log } = setUpViews();
    mediators.map(Craft).toMediator(logging('base', log));
    mediators.map(Flies).toMediator(logging('interface', log));
    mediators.map(Rocket).toMediator(logging('other', log));
    mediators.mapSelector('*').toMediator(logging('selector', log));
    mediators.mapMatcher({ matches: () => true }).toMediator(logging('custom', log));
    mediators.map(Craft).toMediator(logging('again', log));
    const ship = new Ship();
    mediators.mediate(ship);
    mediators.mediate(ship);
    expect(log.splice(0)).toEqual(['+base', '+interface', '+custom', '+again']);
    mediators.unmediate(ship);
    mediators.unmediate(ship);
    expect(log).toEqual(['-base', '-interface', '-custom', '-again']);
  });

  it('asks a class with its own instanceof about each item', () => {
    const { mediators, log } = setUpViews();
    class Armed {
      static [Symbol.hasInstance] = (item) => item.isArmed;
    }
    mediators.map(Armed).toMediator(logging('A', log));
    for (const isArmed of [false, true, false]) mediators.mediate({ isArmed });
    expect(log).toEqual(['+A']);
  });

  it('runs guards, build, hooks and initialize in order, each with the view in reach', () => {
    const { mediators, injector, log, failures } = setUpViews();
    const ship = new Ship();
    const note = (name, ...views) => log.push(views.every((view) => view === ship) ? name : `wrong ${name}`);
    class Sees {
      @inject(Ship) byClass;
      @inject(Craft) byBase;
      @inject(Flies) byInterface;
    }
    class Guard extends Sees {
      approve = (view) => note('guard', view, this.byClass, this.byBase, this.byInterface);
    }
    class Pilot extends Mediator {
      @inject(Flies) byInterface;
      @postConstruct() built() {
        note('build', this.view, this.byInterface);
      }
      initialize(view) {
        note('initialize', view);
      }
    }
    class Hook extends Sees {
      @inject(Pilot) pilot;
      hook = (view) => note('hook', view, this.byBase, this.pilot.view);
    }
    mediators.map(Ship).toMediator(Pilot).withHooks([Hook]).withGuards(Guard);
    mediators.mediate(ship);
    expect([log, failures]).toEqual([['guard', 'build', 'hook', 'initialize'], []]);
    expect([Ship, Craft, Flies, Pilot].filter((id) => injector.satisfies(id))).toEqual([]);
  });

  it('builds nothing for a view that a guard denies, and asks again next time', () => {
    const { mediators, log } = setUpViews();
    const answers = [false, true];
    mediators
      .map(Ship)
      .toMediator(logging('A', log))
      .withGuards(() => answers.shift());
    const ship = new Ship();
    mediators.mediate(ship);
    expect(log).toEqual([]);
    mediators.mediate(ship);
    expect(log).toEqual(['+A']);
  });

  it('calls each lifecycle method once, also one that is decorated and has the usual name', () => {
    const { mediators, log } = setUpViews();
    class Decorated {
      @postConstruct() initialize() {
        log.push('initialize');
      }
      @preDestroy() destroy() {
        log.push('destroy');
      }
    }
    mediators.map(Ship).toMediator(Decorated);
    mediators.map(Ship).toMediator(class Bare {});
    const ship = new Ship();
    mediators.mediate(ship);
    mediators.unmediate(ship);
    expect(log).toEqual(['initialize', 'destroy']);
  });

  it('lets a mediator that unmediates its view finish first, and builds no more for it', () => {
    const { mediators, log } = setUpViews();
    class Quitter extends logging('A', log) {
      initialize = (view) => {
        mediators.unmediate(view);
        log.push('+A');
      };
    }
    mediators.map(Ship).toMediator(Quitter);
    mediators.map(Ship).toMediator(logging('B', log));
    mediators.mediate(new Ship());
    expect(log).toEqual(['+A', '-A']);
  });

  it('follows a mediator with a new one if its view left and came back while it was initializing', () => {
    const { mediators, log } = setUpViews();
    const steps = ['unmediate', 'mediate'];
    class Restless extends logging('A', log) {
      initialize = (view) => {
        for (const step of steps.splice(0)) mediators[step](view);
        log.push('+A');
      };
    }
    mediators.map(Ship).toMediator(Restless);
    mediators.mediate(new Ship());
    expect(log).toEqual(['+A', '-A', '+A']);
  });

  it('ends with the context, while services are still there', async () => {
    const { context, injector, mediators, log } = setUpViews();
    injector.map('name').toValue('service');
    mediators
      .map(Ship)
      .toMediator(
        class {
          destroy = () => log.push(injector.get('name'));
        },
      )
      .autoRemove(false);
    const ship = new Ship();
    mediators.mediate(ship);
    await context.destroy();
    mediators.unmediate(ship);
    expect(log).toEqual(['service']);
    expect(() => mediators.mediate(ship)).toThrow('the context is destroyed');
    expect(() => mediators.map(Ship).toMediator(Mediator)).toThrow('the context is destroyed');
  });

  it('uses one map for each context that installs the extension', () => {
    const { context, injector, mediators } = setUpViews();
    context.install(new MediatorMapExtension());
    expect(injector.get(MediatorMap)).toBe(mediators);
    expect(setUpViews({ parent: context }).mediators).not.toBe(mediators);
  });
});

describe('failures', () => {
  const mapped = (mediators, type) => mediators.map(Ship).toMediator(type);
  it.each([
    ['a guard', (map) => mapped(map, class Bad {}).withGuards(throwing(boom))],
    ['a hook', (map) => mapped(map, class Bad {}).withHooks(throwing(boom))],
    [
      'a constructor',
      (map) =>
        mapped(
          map,
          class Bad {
            field = throwing(boom)();
          },
        ),
    ],
    [
      'initialize',
      (map) =>
        mapped(
          map,
          class Bad {
            initialize = throwing(boom);
          },
        ),
    ],
    [
      'an asynchronous initialize',
      (map) =>
        mapped(
          map,
          class Bad {
            initialize = () => Promise.reject(boom);
          },
        ),
    ],
    [
      'destroy',
      (map) =>
        mapped(
          map,
          class Bad {
            destroy = throwing(boom);
          },
        ),
    ],
    ['a matcher', (map) => map.mapMatcher({ matches: throwing(boom) }).toMediator(class Bad {})],
  ])('%s that throws is reported and affects no other mediator', async (_, map) => {
    const { mediators, log, failures } = setUpViews();
    map(mediators);
    mapped(mediators, logging('good', log));
    const ship = new Ship();
    mediators.mediate(ship);
    mediators.unmediate(ship);
    await settle();
    expect(log).toEqual(['+good', '-good']);
    expect(failures).toEqual([
      { error: boom, source: expect.stringMatching(/^(Ship|custom matcher) → Bad$/), payload: ship },
    ]);
  });

  it('a mediator whose initialize throws stops listening', () => {
    const { mediators, log } = setUpViews();
    class Half extends Mediator {
      initialize() {
        this.addViewListener('hit', () => log.push('heard'));
        throw boom;
      }
    }
    mapped(mediators, Half);
    const ship = new Ship();
    mediators.mediate(ship);
    ship.dispatchEvent(new Event('hit'));
    expect(log).toEqual([]);
  });

  it('arguments of the wrong kind are refused by name', () => {
    const { mediators } = setUpViews();
    expect(() => mediators.map(undefined)).toThrow(/map\(\) expects a class or a token.*circular import/);
    expect(() => mediators.map(Ship).toMediator(() => {})).toThrow('toMediator() expects a class');
    expect(() => mediators.mapSelector(' ')).toThrow('expects a CSS selector');
    expect(() => mediators.mapMatcher(Ship)).toThrow('expects an object with matches(item)');
    expect(() => mediators.mapMatcher(new TypeMatcher())).toThrow('an empty TypeMatcher');
    expect(() => mediators.mediate(null)).toThrow('expects the view to be an object');
    expect(() => mapped(mediators, Mediator).autoCreate('no')).toThrow('expects true or false');
  });
});

describe('unmapping', () => {
  it('leaves live mediators alone, and what is absent is no error', () => {
    const { mediators, log } = setUpViews();
    const [A, B] = [logging('A', log), logging('B', log)];
    for (const type of [A, B]) mediators.map(Ship).toMediator(type);
    const first = new Ship();
    mediators.mediate(first);
    mediators.unmap(Ship).fromMediator(A);
    mediators.unmap(Rocket).fromMediator(A);
    mediators.unmapSelector('p').fromMediators();
    mediators.mediate(new Ship());
    mediators.unmap(Ship).fromMediators();
    mediators.mediate(new Ship());
    mediators.unmediate(first);
    expect(log).toEqual(['+A', '+B', '+B', '-A', '-B']);
  });

  it('finds a mapping by an equal matcher, and never by the name of a class', () => {
    const { mediators, log } = setUpViews();
    const Namesake = class Ship {};
    mediators.mapMatcher(new TypeMatcher().anyOf(Ship, Rocket)).toMediator(logging('A', log));
    mediators.unmapMatcher(new TypeMatcher().anyOf(Namesake, Rocket)).fromMediators();
    mediators.mediate(new Ship());
    mediators.unmapMatcher(new TypeMatcher().anyOf([Rocket]).anyOf(Ship)).fromMediators();
    mediators.mediate(new Ship());
    expect(log).toEqual(['+A']);
  });

  it('finds a mapping by its selector', () => {
    const { mediators, log } = setUpViews();
    const element = () => ({ nodeType: 1, matches: () => true });
    mediators.mapSelector('p').toMediator(logging('A', log));
    mediators.mediate(element());
    mediators.unmapSelector('p').fromMediators();
    mediators.mediate(element());
    expect(log).toEqual(['+A']);
  });
});

describe('repeating a mapping', () => {
  function setUp() {
    const app = setUpViews();
    const A = logging('A', app.log);
    const [isReady, audit] = [
      function isReady() {
        return true;
      },
      function audit() {
        app.log.push('hook');
      },
    ];
    const again = () => app.mediators.map(Ship).toMediator(A);
    again().withGuards(isReady).withHooks(audit);
    return { ...app, again, isReady, audit, use: () => app.mediators.mediate(new Ship()) };
  }

  it('with the same guards and hooks adds nothing', () => {
    const { again, isReady, audit, use, log, failures } = setUp();
    again().withHooks(audit).withGuards([isReady]);
    use();
    expect([log, failures]).toEqual([['hook', '+A'], []]);
  });

  it('with a new guard or hook throws at once, and the first stays in force', () => {
    const { again, isReady, use, log } = setUp();
    expect(() => again().withGuards(function isNew() {})).toThrow(
      'Ship → A was repeated with the guard isNew',
    );
    expect(() => again().withHooks(isReady)).toThrow('with the hook isReady');
    use();
    expect(log).toEqual(['hook', '+A']);
  });

  it('with one left out is reported on use and by verify, and builds nothing', () => {
    const { context, again, isReady, use, log, failures } = setUp();
    again().withGuards(isReady);
    use();
    expect(log).toEqual([]);
    expect(failures.map(({ error }) => error.message)).toEqual([
      expect.stringContaining('without the hook audit'),
    ]);
    expect(() => context.verify()).toThrow('without the hook audit');
  });
});

describe('verify', () => {
  const needing = (label, ...ids) =>
    class {
      static label = label;
      static inject = ids;
      approve() {}
      hook() {}
    };
  function paths(context) {
    try {
      context.verify();
      return [];
    } catch (error) {
      return error.problems.map(({ path }) => path);
    }
  }

  it('takes the mapped types as supplied, with their bases and interfaces, and the mediator for hooks', () => {
    const { context, mediators } = setUpViews();
    class Element {
      get nodeType() {
        return 1;
      }
    }
    const Pilot = needing('Pilot', Ship, Craft, Flies);
    mediators
      .map(Ship)
      .toMediator(Pilot)
      .withGuards(needing('Guard', Ship))
      .withHooks(needing('Hook', Pilot));
    mediators
      .mapMatcher(new TypeMatcher().allOf(Flies).anyOf(Rocket))
      .toMediator(needing('Crew', Flies, Rocket));
    mediators.mapSelector('p').toMediator(needing('Text', Element));
    expect(paths(context)).toEqual([]);
  });

  it('lists what a guard, mediator or hook is missing', () => {
    const { context, mediators } = setUpViews();
    const Pilot = needing('Pilot', Rocket);
    mediators
      .map(Ship)
      .toMediator(Pilot)
      .withGuards(needing('Guard', Pilot))
      .withHooks(needing('Hook', String));
    expect(paths(context)).toEqual([
      'Ship → Pilot → Guard → Pilot',
      'Ship → Pilot → Rocket',
      'Ship → Pilot → Hook → String',
    ]);
  });
});
