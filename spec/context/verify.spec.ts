import { beforeEach, describe, expect, it } from '@jest/globals';
import {
  Context,
  execute,
  inject,
  injectMethod,
  lazy,
  multiInject,
  optional,
  parallel,
  sequence,
  SequenceMacro,
  Signal,
  step,
  SubCommandPayload,
  tagged,
  transaction,
  WiringError,
} from 'rxlegs';
import { needing, thrownBy } from '../injector/support.js';
import { problemsIn } from './support.js';

class PlaceOrder extends Signal {}
class Mailer {}
class Order {}
class RushOrder extends Order {}

/** A class that serves as a command, a guard or a hook. */
function part(name, ...dependencies) {
  const type = needing(name, ...dependencies);
  Object.assign(type.prototype, { execute() {}, approve() {}, hook() {} });
  return type;
}

let context, injector;
beforeEach(() => {
  context = new Context();
  injector = context.injector;
});

const map = (command, owner = context) => owner.commands.map(PlaceOrder).toCommand(command);

const problems = (options?) => problemsIn(context, options);
const paths = (options?) => problems(options).map(({ path }) => path);

describe('verify', () => {
  it('passes sound wiring, and builds nothing', () => {
    let built = 0;
    class Counted extends part('Base') {
      number = ++built;
    }
    injector.map(Counted).asSingleton();
    injector.map(Mailer).toProvider(() => new Counted());
    injector.container.bind('bound').toDynamicValue(() => new Counted());
    map(part('Checkout', Counted, Mailer, 'bound', Context, PlaceOrder))
      .withGuards(Counted)
      .withHooks(Counted);
    expect([paths(), built]).toEqual([[], 0]);
  });

  it('throws one WiringError that lists every gap, each with its path and fix', () => {
    const Outbox = needing('Outbox', Mailer);
    injector.map(Outbox).asSingleton();
    map(part('Checkout', Outbox, 'bank'));
    const error = thrownBy(() => context.verify());
    expect(error).toBeInstanceOf(WiringError);
    expect(error.name).toBe('WiringError');
    expect(paths()).toEqual(['PlaceOrder → Checkout → Outbox → Mailer', "PlaceOrder → Checkout → 'bank'"]);
    expect(error.message.split('\n').slice(0, 3)).toEqual([
      'The wiring has 2 problems:',
      '- Nothing is mapped for Mailer (PlaceOrder → Checkout → Outbox → Mailer). Map it with injector.map(Mailer).',
      "- Nothing is mapped for 'bank' (PlaceOrder → Checkout → 'bank'). Map it with injector.map('bank').toValue(…).",
    ]);
  });

  it('checks fields, methods, tags and inherited points, but not optional ones or @multiInject', () => {
    class Base extends part('Root') {
      @inject('field') field;
      @inject('extra') @optional() extra;
      @multiInject('plugin') plugins;
      @inject('disk') @tagged('speed', 'fast') fast;
      @inject('disk') @tagged('speed', 'slow') slow;
      @injectMethod({ id: 'method', name: 'spare' }) connect() {}
    }
    injector.container.bind('disk').toConstantValue(1).whenTagged('speed', 'fast');
    map(class Checkout extends Base {});
    expect(paths()).toEqual(
      ["'field'", "'disk'", "'method' named 'spare'"].map((end) => `PlaceOrder → Checkout → ${end}`),
    );
  });

  it('checks guards and hooks, of which only a hook can inject the command', () => {
    const Checkout = part('Checkout');
    map(Checkout)
      .withGuards(part('IsOpen', Checkout), () => true)
      .withHooks(part('Audit', Checkout, Mailer));
    expect(paths()).toEqual([
      'PlaceOrder → Checkout → IsOpen → Checkout',
      'PlaceOrder → Checkout → Audit → Mailer',
    ]);
  });

  it('checks macro steps at any depth, with their guards', () => {
    const guarded = step(part('Ship')).withGuards(part('InStock', 'stock'));
    map(transaction(sequence(part('Reserve'), parallel(part('Notify', Mailer), guarded))));
    expect(paths()).toEqual([
      expect.stringMatching(/^PlaceOrder → .*Notify → Mailer$/),
      expect.stringMatching(/^PlaceOrder → .*Ship → InStock → 'stock'$/),
    ]);
  });

  it('cannot see the steps that prepare() adds or that lazy has not loaded', () => {
    const Notify = part('Notify', Mailer);
    class Routine extends SequenceMacro {
      prepare() {
        this.add(Notify);
      }
    }
    map(Routine);
    map(lazy(async () => Notify));
    expect(paths()).toEqual([]);
  });

  it('reports a cycle, an undescribed parameter and a class with no method to call', () => {
    class Bare {
      constructor(_mailer) {}
      execute() {}
    }
    class Tagged {
      @execute() run() {}
    }
    injector.map('egg').toSingleton(needing('Egg', 'hen'));
    injector.map('hen').toType(needing('Hen', 'egg'));
    for (const command of [part('Breed', 'egg'), Bare, Mailer, Tagged]) map(command);
    expect(problems().map(({ message }) => message)).toEqual([
      expect.stringContaining('Egg has a circular dependency (PlaceOrder → Breed → Egg → Hen → Egg)'),
      expect.stringContaining('parameter 1 of Bare (PlaceOrder → Bare)'),
      expect.stringMatching(/PlaceOrder → Mailer.*execute/),
    ]);
  });

  it('takes as supplied the primitives, and the listed payloads with their bases', () => {
    map(part('Checkout', Number, String, Boolean, Symbol, BigInt, Order, RushOrder));
    expect(paths()).toEqual(['PlaceOrder → Checkout → Order', 'PlaceOrder → Checkout → RushOrder']);
    expect(paths({ payloads: [Order] })).toEqual(['PlaceOrder → Checkout → RushOrder']);
    expect(paths({ payloads: [RushOrder] })).toEqual([]);
  });

  it('takes withPayloads values as supplied, for that step alone', () => {
    const needs = [Order, { id: String, name: 'note' }];
    const given = step(part('Pack', ...needs)).withPayloads(
      new RushOrder(),
      new SubCommandPayload('').withName('note'),
    );
    map(sequence(given, part('Ship', ...needs)));
    expect(paths()).toEqual([
      expect.stringMatching(/Ship → Order$/),
      expect.stringMatching(/Ship → String named 'note'$/),
    ]);
  });

  it("knows that a singleton sees neither a payload nor a child's mapping", () => {
    const child = new Context({ parent: context });
    const [Fresh, Shared] = [needing('Fresh', Order, Mailer), needing('Shared', Order, Mailer)];
    injector.map(Fresh);
    injector.map(Shared).asSingleton();
    child.injector.map(Mailer);
    map(part('Checkout', Fresh, Shared), child);
    expect(paths({ payloads: [Order] })).toEqual([
      'PlaceOrder → Checkout → Shared → Order',
      'PlaceOrder → Checkout → Shared → Mailer',
    ]);
  });

  it('leaves out a child that is destroyed', async () => {
    const child = new Context({ parent: context });
    map(part('Checkout', Mailer), child);
    expect(paths()).toHaveLength(1);
    await child.destroy();
    expect(paths()).toEqual([]);
  });

  it('does not pass while a config has yet to make its mappings', async () => {
    const shop = () => map(part('Checkout', Mailer));
    context.configure(shop);
    expect(problems()).toEqual([
      { path: 'shop', message: expect.stringContaining('Await context.initialize() first.') },
    ]);
    await context.initialize();
    expect(paths()).toEqual(['PlaceOrder → Checkout → Mailer']);
  });
});
