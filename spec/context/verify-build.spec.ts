import { beforeEach, describe, expect, it } from '@jest/globals';
import { Container } from 'inversify';
import {
  Context,
  inject,
  injectable,
  injectMethod,
  macro,
  postConstruct,
  provide,
  sequence,
  Signal,
  step,
  token,
  transaction,
} from 'rxlegs';
import { closing, needing } from '../injector/support.js';
import { problemsIn } from './support.js';

class PlaceOrder extends Signal {}
class Order {}

let context, injector, log;
beforeEach(() => {
  context = new Context({ container: new Container() });
  injector = context.injector;
  log = [];
});

/** A command, guard or hook that writes its life to the log. */
function part(name, ...dependencies) {
  const base = closing(log, `~${name}`, dependencies);
  const run = () => log.push(`${name} ran`);
  Object.assign(base.prototype, { execute: run, approve: run, hook: run });
  return class extends base {
    static label = name;
    built = log.push(name);
  };
}

const failing = (name, ...dependencies) =>
  class extends part(name, ...dependencies) {
    static label = name;
    router = JSON.parse('{');
  };

const map = (command, owner = context) => owner.commands.map(PlaceOrder).toCommand(command);

const problems = (options?) => problemsIn(context, options);
const paths = (options?) => problems(options).map(({ path }) => path);
const messages = (options?) => problems(options).map(({ message }) => message);

describe('verify', () => {
  it('reports an async @postConstruct, and calls none', () => {
    class Database {
      @postConstruct() async connect() {
        log.push('connect');
      }
    }
    injector.map(Database).asSingleton();
    map(part('Checkout', Database));
    for (const build of [false, true]) {
      expect(messages({ build })[0]).toMatch(
        '@postConstruct Database.connect() is asynchronous, but building is synchronous (PlaceOrder → Checkout → Database)',
      );
    }
    expect(log).toEqual([]);
  });

  it('takes tokens for payloads', () => {
    const User = token('User');
    map(part('Checkout', User));
    expect([paths(), paths({ payloads: [User] })]).toEqual([['PlaceOrder → Checkout → User'], []]);
  });

  it('counts what a step provides, for that step alone', () => {
    const User = token('User');
    map(sequence(step(part('Checkout', User)).withPayloads(provide(User, {})), part('Refund', User)));
    for (const build of [false, true]) expect(paths({ build })).toEqual(['PlaceOrder → Refund → User']);
  });

  it('hints at payloads only when something is missing', () => {
    map(failing('Checkout'));
    expect(() => context.verify({ build: true })).toThrow(/JSON[^\n]*$/);
    map(part('Refund', Order));
    expect(() => context.verify({ build: true })).toThrow('list it in verify({ payloads })');
  });

  it('sees a constraint as the class that asks would', () => {
    const [Checkout, Refund] = [part('Checkout', 'bank'), part('Refund', 'bank')];
    injector.container.bind('bank').toConstantValue(1).whenParentIs(Checkout);
    map(Checkout);
    map(Refund);
    expect(paths()).toEqual(["PlaceOrder → Refund → 'bank'"]);
  });
});

describe('verify({ build: true })', () => {
  it('constructs each guard, command, hook and singleton, runs none, and destroys all but the singletons', () => {
    const [Checkout, Unused] = [part('Checkout'), part('Unused')];
    injector.map(Unused).asSingleton();
    map(Checkout).withGuards(part('IsOpen')).withHooks(part('Audit', Checkout));
    expect(paths({ build: true })).toEqual([]);
    injector.get(Unused);
    expect(log).toEqual(['IsOpen', 'Checkout', 'Audit', 'Unused', '~Audit', '~Checkout', '~IsOpen']);
  });

  it('reports each constructor that throws, in macros and children too, which plain verify passes', () => {
    const child = new Context({ parent: context });
    child.injector.map('cache').toSingleton(failing('Cache'));
    map(sequence(part('Reserve'), failing('Charge'))).withGuards(failing('IsOpen'));
    expect(paths()).toEqual([]);
    expect(messages({ build: true })).toEqual([
      expect.stringMatching(/^PlaceOrder → .*IsOpen: .*JSON/),
      expect.stringMatching(/^PlaceOrder → .*Charge: .*JSON/),
      expect.stringMatching(/^Cache: .*JSON/),
    ]);
  });

  it('calls no function of a macro, and asks no asynchronous guard', () => {
    class IsInStock {
      async approve() {
        return log.push('asked') > 0;
      }
    }
    map(transaction(macro(async () => log.push('called')))).withGuards(IsInStock);
    expect([paths({ build: true }), log]).toEqual([[], []]);
  });

  it('skips what needs a payload, at any depth, but not what can do without', () => {
    injector.map('pricer').toType(needing('Pricer', Order));
    const Checkout = failing('Checkout', 'pricer');
    map(Checkout).withHooks(failing('Audit', Checkout));
    map(failing('Count', Number));
    map(failing('Browse', { id: Order, optional: true }));
    expect(paths({ build: true, payloads: [Order] })).toEqual(['PlaceOrder → Browse']);
  });

  it('reports a gap once, and builds nothing that has one', () => {
    map(part('Checkout', 'bank'));
    injector.map('outbox').toSingleton(part('Outbox', 'mailer'));
    expect(paths({ build: true })).toEqual(["PlaceOrder → Checkout → 'bank'", "Outbox → 'mailer'"]);
    expect(log).toEqual([]);
  });

  it('finds what a bound class lacks, and a @postConstruct that returns a promise', () => {
    class Outbox {
      @inject('mailer') mailer;
    }
    class Warm extends part('Warm') {
      @postConstruct() start() {
        return Promise.resolve();
      }
    }
    injector.container.bind(Outbox).toSelf();
    map(part('Checkout', Outbox));
    map(Warm);
    expect(paths()).toEqual([]);
    expect(messages({ build: true })).toEqual([
      expect.stringMatching(/could not provide Outbox \(PlaceOrder → Checkout → Outbox\).*mailer/s),
      expect.stringContaining('Warm.start() is asynchronous'),
    ]);
  });

  it('builds no singleton that a config has yet to complete, or that a parent overrides', () => {
    const child = new Context({ parent: context });
    injector.map('cache').toValue(1);
    child.injector.map('cache').toSingleton(part('Default')).softly();
    injector.map('store').toSingleton(part('Store'));
    context.configure(function shop() {});
    expect([paths({ build: true }), log]).toEqual([['shop'], []]);
  });

  it('refuses anything but a boolean', () => {
    expect(() => context.verify({ build: 'yes' })).toThrow(
      "verify({ build }) expects a boolean, but got 'yes'.",
    );
  });

  describe("reports a rule of inversify's that does not hold", () => {
    it('for a class that the injector builds', () => {
      @injectable('Request')
      class Session {}
      const Checkout = part('Checkout', Session);
      injector.map(Session);
      injector.container.onActivation(Checkout, (_, command) => command);
      injector.container.onDeactivation(Session, () => {});
      map(Checkout);
      expect(paths()).toEqual([]);
      expect(messages({ build: true })).toEqual(
        [
          "Checkout → Session: @injectable('Request') does not apply to Session",
          'Checkout → Session: container.onDeactivation() does not apply to Session',
          'Checkout: container.onActivation() does not apply to Checkout',
        ].map((start) => `PlaceOrder → ${start}, as the injector builds it. Bind the class instead.`),
      );
    });

    it('for a mapped value', () => {
      injector.map('bank').toValue({});
      injector.container.onActivation('bank', (_, bank) => bank);
      map(part('Checkout', 'bank'));
      expect(messages({ build: true })).toEqual([
        "PlaceOrder → Checkout: container.onActivation() does not apply to 'bank', as the injector provides it. Bind it instead.",
      ]);
    });

    it('for a mapped class that a bound one needs', () => {
      class Repository {
        @inject('cache') cache;
      }
      injector.container.bind(Repository).toSelf();
      injector.container
        .bind('session')
        .toDynamicValue(() => ({}))
        .inRequestScope();
      injector.map('cache').toType(needing('Cache', 'session'));
      map(part('Checkout', 'session', Repository));
      expect(messages({ build: true })).toEqual([
        expect.stringMatching(
          /request scope .* 'session' does not reach past Cache.* Bind the class instead/,
        ),
      ]);
    });

    it("and one of the injector's for a class that a container builds", () => {
      class Outbox extends needing('Base', Order) {
        @injectMethod(Order) connect() {}
      }
      context = new Context({ container: new Container({ autobind: true }) });
      map(part('Checkout', Outbox));
      expect(messages({ build: true })).toEqual([
        expect.stringContaining('builds Outbox, and ignores its static inject list. Map the class instead.'),
        expect.stringContaining('builds Outbox, and ignores its @injectMethod. Map the class instead.'),
      ]);
    });
  });
});
