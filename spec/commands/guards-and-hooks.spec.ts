import { describe, expect, it } from '@jest/globals';
import { inject, optional, Signal } from 'rxlegs';
import { command, gated, settle, setUp, throwing, watch } from '../support/commands.js';

class Go extends Signal {}

describe('guards and hooks', () => {
  it('run in the order guards, removal if once, build, hooks, execute', () => {
    const { context, commands } = setUp();
    const log = [];
    class Work {
      constructor() {
        log.push('build');
        context.signal(Go).dispatch();
      }
      execute() {
        log.push('execute');
      }
    }
    commands
      .map(Go)
      .toCommand(Work)
      .withHooks(() => log.push('hook'))
      .withGuards(() => log.push('guard') > 0)
      .once();
    context.signal(Go).dispatch();
    expect(log).toEqual(['guard', 'build', 'hook', 'execute']);
  });

  it.each([
    ['withGuards', 'approve'],
    ['withHooks', 'hook'],
  ])('are given to %s as functions, objects or injected classes, listed or in arrays', (add, method) => {
    const { context, commands, injector } = setUp();
    const log = [];
    injector.map('log').toValue(log);
    class WithMethod {
      @inject('log') log;
      [method](payload) {
        return this.log.push(`class ${payload}`);
      }
    }
    class WithField {
      [method] = (payload) => log.push(`field ${payload}`);
    }
    function declared(payload) {
      return log.push(`function ${payload}`);
    }
    const mapping = commands.map(Go).toCommand(gated().Command);
    mapping[add](declared, [WithMethod, WithField])[add]({
      [method]: (payload) => log.push(`object ${payload}`),
    });
    context.signal(Go).dispatch(1);
    expect(log).toEqual(['function 1', 'class 1', 'field 1', 'object 1']);
  });

  it('stop at the first guard that denies, and build nothing', () => {
    const { context, commands, failures } = setUp();
    class Unbuildable {
      @inject('missing') missing;
    }
    commands
      .map(Go)
      .toCommand(Unbuildable)
      .withGuards(() => false, throwing('asked'));
    expect([watch(context.signal(Go).request()).status, failures]).toEqual(['denied', []]);
  });

  it.each(['withGuards', 'withHooks'])('fail the run when one given to %s throws', (add) => {
    const { context, commands } = setUp();
    const work = gated();
    commands.map(Go).toCommand(work.Command)[add](throwing('broken'));
    expect([watch(context.signal(Go).request()).error, work.started()]).toEqual(['broken', []]);
  });

  it('do not wait for a hook that returns a promise, but report its rejection', async () => {
    const { context, commands, failures } = setUp();
    commands
      .map(Go)
      .toCommand(command('Work', () => 1))
      .withHooks(() => Promise.reject('audit'));
    expect(watch(context.signal(Go).request()).values).toEqual([1]);
    await settle();
    expect(failures).toMatchObject([{ error: 'audit', source: 'Go → Work' }]);
  });

  it('let a hook inject the command, which does not stay in the injector', () => {
    const { context, commands, injector } = setUp();
    class Greet {
      execute() {
        return this.greeting;
      }
    }
    class Prepare {
      @inject(Greet) command;
      hook() {
        this.command.greeting = 'hello';
      }
    }
    commands.map(Go).toCommand(Greet).withHooks(Prepare);
    expect(watch(context.signal(Go).request()).values).toEqual(['hello']);
    expect(injector.satisfies(Greet)).toBe(false);
  });
});

describe('the payload', () => {
  class Base {}
  class Order extends Base {}
  const injected = (id, payload, options?) => {
    class Take {
      static inject = [{ id, optional: true }];
      constructor(readonly value) {}
      execute() {
        return this.value;
      }
    }
    return watch(setUp().context.execute(Take, payload, options)).values[0];
  };

  it.each([
    [Order, new Order()],
    [Base, new Order()],
    [Number, 0],
    [String, ''],
    [Boolean, false],
    [Symbol, Symbol('s')],
    [BigInt, 1n],
    [Array, [1]],
    [Object, { plain: true }],
    [Object, Object.create(null)],
  ])('is injectable as %p', (id, payload) => {
    expect(injected(id, payload)).toBe(payload);
  });

  it.each([[new Order()], [[1]], [1], [null]])('is no Object when it is %p', (payload) => {
    expect(injected(Object, payload)).toBeUndefined();
  });

  it('goes by its exact class among values given together', () => {
    const [base, order] = [new Base(), new Order()];
    expect(injected(Base, 1, { payloads: [base, order] })).toBe(base);
    expect(injected(Base, 1, { payloads: [order, base] })).toBe(base);
  });

  it('reaches guards, hooks and what is built for the run, but never a singleton', () => {
    const { context, commands, injector } = setUp();
    const seen = {};
    class Sees {
      @inject(Order) @optional() set order(order) {
        seen[this.constructor.name] = order;
      }
      approve = () => true;
      hook() {}
    }
    class Guard extends Sees {}
    class Hook extends Sees {}
    class Helper extends Sees {}
    class Service extends Sees {}
    class Work extends Sees {
      static inject = [Helper, Service];
      execute() {}
    }
    injector.map(Helper);
    injector.map(Service).asSingleton();
    commands.map(Go).toCommand(Work).withGuards(Guard).withHooks(Hook);
    const order = new Order();
    context.signal(Go).dispatch(order);
    expect(seen).toStrictEqual({ Guard: order, Helper: order, Work: order, Hook: order });
    expect(injector.satisfies(Order)).toBe(false);
  });
});
