import { describe, expect, it } from '@jest/globals';
import { inject, Injector, postConstruct, preDestroy } from 'rxlegs';
import {
  InjectingFactory,
  InjectingFactoryBuilder,
  InjectingObjectPool,
  ObjectPool,
  PooledRendererFactory,
  PooledRendererFactoryProvider,
} from 'rxlegs/pool';
import { throwing } from '../support/commands.js';
import { inJsdom } from '../views/support/runners.js';
import { manageSuite } from './support/manage-suite.js';

class Bullet {
  speed = 1;
}

class Enemy {
  @inject('level') level;
  name = '';
  @postConstruct() built() {
    this.summary = `${this.name} ${this.level}`;
  }
  @preDestroy() destroyed() {
    this.isDestroyed = true;
  }
}

function createInjector() {
  const injector = new Injector();
  injector.map('level').toValue(3);
  return injector;
}

const counts = ({ size, created, recycled }) => ({ size, created, recycled });

describe('an ObjectPool', () => {
  it('builds only when nothing is idle, and sets properties only then', () => {
    const pool = new ObjectPool(Bullet, { speed: 8 });
    const bullet = pool.get();
    bullet.speed++;
    pool.put(bullet);
    expect(counts(pool)).toEqual({ size: 1, created: 1, recycled: 0 });
    expect(pool.get()).toBe(bullet);
    expect([bullet.speed, pool.get().speed]).toEqual([9, 8]);
    expect(counts(pool)).toEqual({ size: 0, created: 2, recycled: 1 });
  });

  it('resets what is put back, and drops it when maxSize are idle', () => {
    const pool = new ObjectPool(Bullet, undefined, { reset: (bullet) => (bullet.speed = 0), maxSize: 1 });
    const bullets = [pool.get(), pool.get()];
    for (const bullet of bullets) pool.put(bullet);
    expect([pool.size, ...bullets.map(({ speed }) => speed)]).toEqual([1, 0, 0]);
    expect(pool.get()).toBe(bullets[0]);
  });

  it('fills to a size, never shrinks, and stops at maxSize', () => {
    const pool = new ObjectPool(Bullet, {}, { maxSize: 5 });
    expect([3, 1, 9].map((size) => (pool.ensureSize(size), pool.size))).toEqual([3, 3, 5]);
    pool.get();
    expect(counts(pool)).toEqual({ size: 4, created: 5, recycled: 1 });
  });

  it('refuses an idle object and one of another class', () => {
    const pool = new ObjectPool(Bullet);
    const bullet = pool.get();
    pool.put(bullet);
    expect(() => pool.put(bullet)).toThrow('This Bullet is in the pool already');
    for (const other of [new (class Tracer extends Bullet {})(), { speed: 1 }, null]) {
      expect(() => pool.put(other)).toThrow('The pool of Bullet cannot take');
    }
    expect(pool.size).toBe(1);
  });

  it('keeps nothing that failed to reset', () => {
    const pool = new ObjectPool(Bullet, {}, { reset: throwing(new Error('boom')) });
    expect(() => pool.put(pool.get())).toThrow('boom');
    expect(pool.size).toBe(0);
  });

  it('refuses arguments of the wrong kind', () => {
    expect(() => new ObjectPool(() => ({}))).toThrow('new ObjectPool() expects a class');
    expect(() => new ObjectPool(Bullet, 10)).toThrow('its properties as an object');
    expect(() => new ObjectPool(Bullet, {}, { reset: 'stop' })).toThrow('reset to be a function');
    expect(() => new ObjectPool(Bullet, {}, { maxSize: -1 })).toThrow('maxSize');
    for (const size of [1.5, NaN, Infinity])
      expect(() => new ObjectPool(Bullet).ensureSize(size)).toThrow(RangeError);
    expect(() => new InjectingObjectPool(Bullet)).toThrow('expects an Injector');
    expect(() => new PooledRendererFactory(Bullet)).toThrow('expects an ObjectPool');
  });
});

describe('with an injector', () => {
  it('a pool injects what it builds, and destroys what it drops', () => {
    const pool = new InjectingObjectPool(createInjector(), Enemy, { name: 'drone' }, { maxSize: 1 });
    const enemies = [pool.get(), pool.get()];
    for (const enemy of enemies) pool.put(enemy);
    expect(enemies.map(({ summary, isDestroyed }) => [summary, isDestroyed])).toEqual([
      ['drone 3', undefined],
      ['drone 3', true],
    ]);
  });

  it('a build that fails names what is missing, and is not counted', () => {
    const pool = new InjectingObjectPool(new Injector(), Enemy);
    expect(() => pool.get()).toThrow("Enemy → 'level'");
    expect(pool.created).toBe(0);
  });

  it('a factory builds anew each time, even a class that is mapped as a singleton', () => {
    const injector = createInjector();
    injector.map(Enemy).asSingleton();
    const built = injector.instantiate(InjectingFactoryBuilder).build(Enemy, { name: 'tank' });
    for (const factory of [built, new InjectingFactory(injector, Enemy, { name: 'tank' })]) {
      expect(factory.newInstance().summary).toBe('tank 3');
      expect(factory.newInstance()).not.toBe(factory.newInstance());
    }
  });

  it('a provider shares one pool for each class', () => {
    const provider = createInjector().instantiate(PooledRendererFactoryProvider);
    const enemy = provider.getFactory(Enemy).newInstance();
    provider.getFactory(Enemy).release(enemy);
    expect(provider.getFactory(Bullet).newInstance()).toBeInstanceOf(Bullet);
    expect(provider.getFactory(Enemy).newInstance()).toBe(enemy);
    expect(enemy.level).toBe(3);
  });
});

describe('under jsdom', () => manageSuite(inJsdom));
