import { beforeEach, describe, expect, it } from '@jest/globals';
import { inject, InjectionError, injectMethod, Injector, named, token } from 'rxlegs';
import { throwing } from '../support/commands.js';
import { needing, thrownBy } from './support.js';

class Mailer {}
const Clock = token('Clock');

let injector;
beforeEach(() => void (injector = new Injector()));

describe('a missing dependency', () => {
  it('is an InjectionError with the whole path and the fix', () => {
    class Outbox {
      @inject(Mailer) mailer;
    }
    class Receipts {
      @injectMethod(Outbox) connect() {}
    }
    injector.map(Outbox).asSingleton();
    injector.map(Receipts);
    const error = thrownBy(() => injector.instantiate(needing('Checkout', Receipts)));
    expect(error).toBeInstanceOf(InjectionError);
    expect(error).toMatchObject({
      name: 'InjectionError',
      path: ['Checkout', 'Receipts', 'Outbox', 'Mailer'],
      message:
        'Nothing is mapped for Mailer (Checkout → Receipts → Outbox → Mailer). Map it with injector.map(Mailer).',
    });
    injector.map(Mailer);
    expect(injector.get(Outbox).mailer).toBeInstanceOf(Mailer);
  });

  it.each([
    [Clock, undefined, 'Nothing is mapped for Clock. Map it with injector.map(Clock).toValue(…).'],
    ['clock', undefined, "Nothing is mapped for 'clock'. Map it with injector.map('clock').toValue(…)."],
    [
      String,
      'url',
      "Nothing is mapped for String named 'url'. Map it with injector.map(String, 'url').toValue(…).",
    ],
  ])('shows how to map %p', (id, name, message) => {
    expect(thrownBy(() => injector.get(id, name)).message).toBe(message);
  });

  it('keeps its path through a provider', () => {
    injector.map(Clock).toProvider((asker) => asker.get(Mailer));
    expect(thrownBy(() => injector.instantiate(needing('Report', Clock))).path).toEqual([
      'Report',
      'Clock',
      'Mailer',
    ]);
  });

  it('behind an optional one is still an error', () => {
    injector.map(Clock).toType(needing('Chime', Mailer));
    const Report = needing('Report', { id: Clock, optional: true });
    expect(() => injector.instantiate(Report)).toThrow('(Report → Chime → Mailer)');
  });
});

describe('a circular dependency', () => {
  it.each(['toType', 'toSingleton'])('of %s mappings gives the whole cycle, each time', (method) => {
    injector.map('egg')[method](needing('Egg', 'hen'));
    injector.map('hen')[method](needing('Hen', 'egg'));
    const error = thrownBy(() => injector.get('egg'));
    expect(error).toBeInstanceOf(InjectionError);
    expect(error.message).toBe(
      'Egg has a circular dependency (Egg → Hen → Egg). ' +
        'Break the cycle, or inject the Injector and get one of them when it is needed.',
    );
    expect(thrownBy(() => injector.get('hen')).path).toEqual(['Hen', 'Egg', 'Hen']);
  });

  it('is found through fields and providers', () => {
    class Chime {
      @inject(Clock) clock;
    }
    injector.map(Chime).asSingleton();
    injector.map(Clock).toProvider((asker) => asker.get(Chime));
    expect(thrownBy(() => injector.get(Clock)).path).toEqual(['Clock', 'Chime', 'Clock']);
    expect(thrownBy(() => injector.get(Chime)).path).toEqual(['Chime', 'Clock', 'Chime']);
  });

  it('is found through a fallback that builds classes', () => {
    const [Egg, Hen] = [needing('Egg'), needing('Hen')];
    Egg.inject = [Hen];
    Hen.inject = [Egg];
    injector.fallback = (type) => injector.instantiate(type);
    expect(thrownBy(() => injector.get(Egg)).path).toEqual(['Egg', 'Hen', 'Egg']);
    expect(thrownBy(() => injector.get(Hen)).path).toEqual(['Hen', 'Egg', 'Hen']);
  });

  it('is not seen in a class that is needed twice', () => {
    const Outbox = needing('Outbox', Mailer);
    injector.map(Mailer);
    injector.map(Outbox);
    expect(injector.instantiate(needing('Checkout', Mailer, Outbox, Outbox)).given).toHaveLength(3);
  });
});

describe('a class that cannot be built', () => {
  class Bare {
    constructor(_mailer) {}
  }
  class Gap {
    constructor(_mailer, @inject(Clock) _clock) {}
  }
  class Short {
    constructor(@inject(Clock) _clock, _mailer) {}
  }
  class Outgrown extends needing('Base', Clock) {
    constructor(clock, _mailer) {
      super(clock);
    }
  }

  it.each([
    [Bare, 1],
    [Gap, 1],
    [Short, 2],
    [Outgrown, 2],
  ])('names the parameter of %p that nothing describes', (type, position) => {
    expect(() => injector.instantiate(type)).toThrow(
      `Nothing says what to inject for parameter ${position} of ${type.name}. Add \`static readonly inject`,
    );
  });

  it('names a point that lacks @inject', () => {
    class Report {
      @named('title') title;
    }
    expect(() => injector.instantiate(Report)).toThrow('Report.title needs @inject()');
  });

  it("passes on its constructor's own error unchanged", () => {
    const failure = new Error('No disk.');
    class Disk {
      size = throwing(failure)();
    }
    injector.map(Disk);
    expect(thrownBy(() => injector.instantiate(needing('Report', Disk)))).toBe(failure);
  });
});

describe('misuse', () => {
  it.each(['map', 'unmap', 'get', 'satisfies', 'instantiate', 'injectInto', 'destroyInstance'])(
    'of injector.%s with undefined names the call and the usual cause',
    (method) => {
      expect(() => injector[method](undefined)).toThrow(
        new RegExp(`^injector.${method}\\(\\) expects .*, but got undefined. Check for a circular import`),
      );
    },
  );

  it.each([
    [
      () => injector.map(Clock, Mailer),
      'injector.map() expects the name to be a string, a number or a symbol, but got Mailer.',
    ],
    [() => injector.map(Clock).toType(undefined), 'toType() expects a class, but got undefined.'],
    [
      () => injector.map(Clock).toSingleton(new Mailer()),
      'toSingleton() expects a class, but got an instance of Mailer.',
    ],
    [() => injector.map(Clock).toProvider(5), 'toProvider() expects a function, but got 5.'],
    [
      () => injector.map(Clock).asSingleton(),
      'asSingleton() needs a class to build, and Clock is not mapped to one.',
    ],
    [
      () =>
        injector
          .map(Mailer)
          .toProvider(() => 1)
          .asSingleton(),
      'and Mailer is not mapped to one.',
    ],
    [
      () => injector.map(needing('Report', Clock, undefined)),
      'Report.inject[1] expects a class, a token, a string or a symbol, but got undefined.',
    ],
    [() => injector.map(needing('Report', { id: undefined })), 'Report.inject[0] expects a class'],
    [
      () => injector.map(Object.assign(needing('Report'), { inject: Clock })),
      'Report.inject expects an array, but got Clock.',
    ],
    [() => injector.instantiate(() => {}), 'injector.instantiate() expects a class, but got a function.'],
    [() => injector.injectInto(Mailer), 'injector.injectInto() expects an object, but got Mailer.'],
    [() => (injector.fallback = {}), 'injector.fallback expects a function, but got an object.'],
    [
      () => new Injector(injector),
      'new Injector() expects options such as { parent, container }, but got an instance of Injector.',
    ],
    [() => new Injector({ parent: {} }), 'The option parent expects an Injector, but got an object.'],
    [() => new Injector({ container: injector }), 'The option container expects an inversify Container'],
    [() => inject(undefined)(Mailer.prototype, 'outbox'), '@inject() in Mailer expects a class'],
    [() => injectMethod(undefined)(Mailer.prototype, 'connect'), '@injectMethod() in Mailer expects a class'],
    [() => inject(Clock)(undefined, { kind: 'field' }), '@inject() needs "experimentalDecorators": true'],
    [
      () => injectMethod(Clock)(() => {}, { kind: 'method' }),
      '@injectMethod() needs "experimentalDecorators": true',
    ],
  ])('%# is a TypeError at the call', (call, message) => {
    expect(call).toThrow(TypeError);
    expect(call).toThrow(message);
  });

  it('that is refused by map() leaves the earlier mapping', () => {
    const Report = needing('Report');
    injector.map(Report).toValue('kept');
    Report.inject = [undefined];
    expect(() => injector.map(Report)).toThrow('Report.inject[0]');
    expect(injector.get(Report)).toBe('kept');
  });

  it('of an injector that is torn down says so', () => {
    injector.map(Mailer);
    injector.teardown();
    expect(() => injector.map(Mailer)).toThrow('Cannot map Mailer. The injector is torn down');
    expect(() => injector.get(Mailer)).toThrow('Cannot get Mailer. The injector is torn down');
    expect(() => injector.createChild()).toThrow('Cannot make a child of an injector that is torn down.');
  });
});
