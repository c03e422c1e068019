import { access } from 'node:fs/promises';
import { beforeEach, describe, expect, it } from '@jest/globals';
import { InjectionError, Injector, postConstruct, preDestroy } from 'rxlegs';
import { throwing } from '../support/commands.js';
import { closing, needing, thrownBy } from './support.js';

let injector, log;
beforeEach(() => {
  injector = new Injector();
  log = [];
});

function singletons(...types) {
  for (const type of types) injector.map(type).asSingleton();
  return types.map((type) => injector.get(type));
}

describe('@postConstruct', () => {
  it.each([
    ['an async method', async () => {}],
    ['a promise of another realm', () => access('.')],
  ])('that is asynchronous, as %s, is an InjectionError that shows the way', (_, open) => {
    class Database {
      @postConstruct() open() {
        return open();
      }
    }
    injector.map(Database).asSingleton();
    const error = thrownBy(() => injector.instantiate(needing('Orders', Database)));
    expect(error).toBeInstanceOf(InjectionError);
    expect(error.message).toBe(
      '@postConstruct Database.open() is asynchronous, but building is synchronous (Orders → Database). ' +
        "Await the service in context.before('initialize', …) and map it with toValue().",
    );
  });

  it('that throws leaves no half-made singleton, so the next request tries again', () => {
    const failure = new Error('Not yet.');
    class Database {
      @postConstruct() open() {
        if (log.push(this) === 1) throw failure;
      }
    }
    injector.map(Database).asSingleton();
    expect(thrownBy(() => injector.get(Database))).toBe(failure);
    expect(injector.get(Database)).toBe(log[1]);
  });

  it('of a singleton can get something that injects that singleton', () => {
    class Store {
      @postConstruct() start() {
        this.view = injector.instantiate(needing('View', Store));
      }
    }
    const [store] = singletons(Store);
    expect(store.view.given[0]).toBe(store);
  });
});

describe('@preDestroy', () => {
  it.each([
    ['unmap', (type) => injector.unmap(type)],
    ['mapping again', (type) => injector.map(type)],
    ['destroyInstance', (type) => injector.destroyInstance(injector.get(type))],
  ])('of a singleton runs on %s, and never again', (_, end) => {
    const Cart = closing(log, 'Cart');
    const [cart] = singletons(Cart);
    end(Cart);
    expect(log).toEqual(['Cart']);
    injector.createChild().destroyInstance(cart);
    injector.teardown();
    expect(log).toEqual(['Cart']);
  });

  it('runs on teardown, newest first, so a singleton goes before what it injects', () => {
    const Database = closing(log, 'Database');
    const [Orders, Mailer] = [closing(log, 'Orders', [Database]), closing(log, 'Mailer')];
    singletons(Orders, Mailer, Database);
    injector.teardown();
    injector.teardown();
    expect(log).toEqual(['Mailer', 'Orders', 'Database']);
  });

  it('does not run on teardown for values, class mappings or singletons that were never built', () => {
    const [Value, Fresh, Unused] = ['Value', 'Fresh', 'Unused'].map((name) => closing(log, name));
    injector.map(Value).toValue(new Value());
    injector.map(Fresh);
    injector.map(Unused).asSingleton();
    const fresh = injector.get(Fresh);
    injector.teardown();
    expect(log).toEqual([]);
    injector.destroyInstance(fresh);
    expect(log).toEqual(['Fresh']);
  });

  it("runs once on destroyInstance for any object, a subclass's before its base's", () => {
    class Heir extends closing(log, 'Base') {
      @preDestroy() stop() {
        log.push('Heir');
      }
    }
    const heir = new Heir();
    for (const instance of [heir, heir, {}, Object.create(null)]) injector.destroyInstance(instance);
    expect(log).toEqual(['Heir', 'Base']);
  });

  it('can still get a singleton, which is then destroyed too', () => {
    const Logger = closing(log, 'Logger');
    injector.map(Logger).asSingleton();
    singletons(closing(log, 'Cart', [], () => injector.get(Logger)));
    injector.teardown();
    expect(log).toEqual(['Cart', 'Logger']);
  });

  it('that throws stops no other, and teardown then throws it', () => {
    const failure = new Error('Stuck.');
    const Cart = closing(log, 'Cart');
    singletons(Cart, closing(log, 'Socket', [], throwing(failure)));
    expect(thrownBy(() => injector.teardown())).toBe(failure);
    expect(log).toEqual(['Socket', 'Cart']);
    expect(injector.satisfies(Cart)).toBe(false);
  });

  it('failures are thrown together when there are several', () => {
    const failures = [new Error('First.'), new Error('Second.')];
    singletons(...failures.map((failure) => closing(log, 'Socket', [], throwing(failure))));
    expect(thrownBy(() => injector.teardown()).errors).toEqual(failures.toReversed());
  });
});
