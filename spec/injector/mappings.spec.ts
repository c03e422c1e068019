import { beforeEach, describe, expect, it } from '@jest/globals';
import { injectable, Injector, Signal, token } from 'rxlegs';
import { needing } from './support.js';

class Sprite {}
class BetterSprite extends Sprite {}
const Clock = token('Clock');

let injector;
beforeEach(() => void (injector = new Injector()));

describe('a mapping', () => {
  it('of a class gives a new instance for each request', () => {
    injector.map(Sprite);
    expect(injector.get(Sprite)).toBeInstanceOf(Sprite);
    expect(injector.get(Sprite)).not.toBe(injector.get(Sprite));
  });

  it('toType gives new instances of the other class', () => {
    injector.map(Sprite).toType(BetterSprite);
    expect(injector.get(Sprite)).toBeInstanceOf(BetterSprite);
    expect(injector.get(Sprite)).not.toBe(injector.get(Sprite));
    expect(injector.satisfies(BetterSprite)).toBe(false);
  });

  it('asSingleton builds one instance, on first use', () => {
    let built = 0;
    class Cart {
      number = ++built;
    }
    injector.map(Cart).asSingleton();
    expect(injector.satisfies(Cart)).toBe(true);
    expect(built).toBe(0);
    expect(injector.get(Cart)).toBe(injector.get(Cart));
    expect(built).toBe(1);
  });

  it.each([
    ['toSingleton', (mapping) => mapping.toSingleton(BetterSprite)],
    ['toType and asSingleton', (mapping) => mapping.toType(BetterSprite).asSingleton()],
  ])('%s gives one instance of the other class', (_, finish) => {
    finish(injector.map(Clock));
    expect(injector.get(Clock)).toBeInstanceOf(BetterSprite);
    expect(injector.get(Clock)).toBe(injector.get(Clock));
  });

  it("follows @injectable('Singleton')", () => {
    @injectable('Singleton')
    class Cart {}
    injector.map(Cart);
    expect(injector.get(Cart)).toBe(injector.get(Cart));
  });

  it('of a signal gives one instance without asSingleton', () => {
    class Saved extends Signal {}
    injector.map(Saved);
    expect(injector.get(Saved)).toBe(injector.get(Saved));
  });

  it.each([[0], [''], [false], [null], [undefined], [Promise.resolve(1)], [Sprite]])(
    'toValue gives %p as it is',
    (value) => {
      injector.map(Clock).toValue(value);
      expect(injector.satisfies(Clock)).toBe(true);
      expect(injector.get(Clock)).toBe(value);
      expect(injector.instantiate(needing('Report', Clock)).given[0]).toBe(value);
    },
  );

  it('toProvider is called for each request, with the injector that asks', () => {
    const askers = [];
    injector.map(Clock).toProvider((asker) => askers.push(asker));
    const child = injector.createChild();
    expect([injector.get(Clock), child.get(Clock)]).toEqual([1, 2]);
    expect(askers[0]).toBe(injector);
    expect(askers[1]).toBe(child);
  });

  it.each([[Clock], ['clock'], [String], [Number], [Symbol]])(
    'of %p satisfies nothing until it has a value',
    (id) => {
      injector.map(id);
      expect(injector.satisfies(id)).toBe(false);
      expect(() => injector.get(id)).toThrow('.toValue(…)');
    },
  );

  it('is replaced by mapping again, and later builds see the change', () => {
    const Report = needing('Report', Clock);
    injector.map(Report);
    injector.map(Clock).toValue('old').locally();
    const early = injector.get(Report);
    injector.map(Clock).toValue('new');
    expect([early.given, injector.createChild().get(Report).given]).toEqual([['old'], ['new']]);
  });

  it('is removed by unmap, which does nothing the second time', () => {
    injector.map(Sprite);
    injector.unmap(Sprite);
    injector.unmap(Sprite);
    expect(injector.satisfies(Sprite)).toBe(false);
  });
});

describe('an identifier', () => {
  class ForeignKey {
    id = 7;
  }

  it.each([
    ['a class', Sprite],
    ['a token', Clock],
    ['a string', 'clock'],
    ['a symbol', Symbol('clock')],
    ["another injector's key", new ForeignKey()],
  ])('can be %s', (_, id) => {
    injector.map(id).toValue('value');
    expect(injector.instantiate(needing('Report', id, { id })).given).toEqual(['value', 'value']);
  });

  it('from token() is unique, whatever its description', () => {
    injector.map(Clock).toValue(1);
    expect(injector.satisfies(token('Clock'))).toBe(false);
  });

  it.each([['apiUrl'], [0], [Symbol('apiUrl')]])('with the name %p is apart from the unnamed one', (name) => {
    injector.map(String).toValue('unnamed');
    expect(injector.satisfies(String, name)).toBe(false);
    injector.map(String, name).toValue('named');
    expect([injector.get(String), injector.get(String, name)]).toEqual(['unnamed', 'named']);
    injector.unmap(String);
    expect([injector.satisfies(String), injector.satisfies(String, name)]).toEqual([false, true]);
    injector.unmap(String, name);
    expect(injector.satisfies(String, name)).toBe(false);
  });
});

describe('the fallback', () => {
  it('is asked last, and may give a falsy value', () => {
    injector.map('mapped').toValue('mapping');
    injector.container.bind('bound').toConstantValue('binding');
    const child = injector.createChild();
    child.fallback = (id) => (id === 'missing' ? undefined : 0);
    expect(['mapped', 'bound', 'other'].map((id) => child.get(id))).toEqual(['mapping', 'binding', 0]);
    expect([child.satisfies('other'), child.satisfies('missing')]).toEqual([true, false]);
    expect(injector.satisfies('other')).toBe(false);
  });

  it("of a child is asked before its parent's", () => {
    const child = injector.createChild();
    injector.fallback = () => 'parent';
    child.fallback = (id) => (id === 'near' ? 'child' : undefined);
    expect([child.get('near'), child.get('far')]).toEqual(['child', 'parent']);
  });

  it('answers neither for a name nor for a signal', () => {
    class Saved extends Signal {}
    injector.fallback = () => 'anything';
    expect(injector.satisfies(String, 'apiUrl')).toBe(false);
    expect(injector.get(Saved)).toBeInstanceOf(Saved);
  });

  it('can be taken away', () => {
    injector.fallback = () => 1;
    injector.fallback = undefined;
    expect(injector.satisfies(Clock)).toBe(false);
  });
});
