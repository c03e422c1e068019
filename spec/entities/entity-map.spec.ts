import { describe, expect, it } from '@jest/globals';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Context, inject, InjectionError, postConstruct, preDestroy, WiringError } from 'rxlegs';
import { Entity, EntityMap, EntityMapExtension } from 'rxlegs/entities';
import { Drawable, Health, Position, setUp, Sprite, thrownBy } from './support/game.js';

/** Component classes that log their life, and an entity class made of some. */
function logging() {
  const log = [];
  const part = (name, { onRegister = (_entity) => {}, onRemove = (_entity) => {} } = {}) => {
    class Logged {
      static label = name;
      @inject(Entity) entity;
      onRegister() {
        log.push(`+${name}`);
        return onRegister(this.entity);
      }
      onRemove() {
        log.push(`-${name}`);
        return onRemove(this.entity);
      }
    }
    return Logged;
  };
  return { log, part };
}

const madeOf = (...components) =>
  class Thing extends Entity {
    static components = components;
  };

const fail = () => {
  throw new Error('boom');
};

function watch(entityMap, log = []) {
  entityMap.added$.subscribe(() => log.push('added'));
  entityMap.removed$.subscribe({ next: () => log.push('removed'), complete: () => log.push('complete') });
  return log;
}

describe('a component', () => {
  it('injects its entity, services, and siblings listed before or after it, by class or alias', () => {
    class Clock {}
    class Brain {
      static inject = [Position, Drawable, Clock];
      @inject(Entity) entity;
      @inject(Health) health;
      constructor(
        public position,
        public drawable,
        public clock,
      ) {}
    }
    const { context, entityMap } = setUp();
    context.injector.map(Clock).asSingleton();
    context.injector.map(Position);
    const Thing = madeOf(Health, Brain, Position, { class: Sprite, rules: [Drawable] });
    const [first, entity] = [entityMap.createEntity(Thing), entityMap.createEntity(Thing)];

    const brain = entity.get(Brain);
    expect(brain.entity).toBe(entity);
    expect(brain.health).toBe(entity.get(Health));
    expect(brain.position).toBe(entity.get(Position));
    expect(brain.position).not.toBe(first.get(Position));
    expect(brain.drawable).toBe(entity.get(Sprite));
    expect(brain.clock).toBe(context.injector.get(Clock));
    expect(entity.get(Clock)).toBeUndefined();
    expect(context.injector.satisfies(Health)).toBe(false);
  });

  it('can hold a sibling that holds it, and be held by its entity', () => {
    class Left {
      @inject('right') right;
    }
    class Right {
      static inject = [Left];
      constructor(public left) {}
    }
    class Pair extends madeOf({ class: Right, rules: ['right'] }, Left) {
      @inject(Left) left;
    }
    const pair = setUp().entityMap.createEntity(Pair);
    expect(pair.left.right.left).toBe(pair.get(Left));
  });

  it('is found by a base class unless a sibling is that very class, and never injects itself', () => {
    class Glow extends Sprite {
      @inject(Sprite) inner;
    }
    const { context, entityMap } = setUp();
    const both = entityMap.createEntity(madeOf(Sprite, Glow));
    expect(both.get(Sprite).constructor).toBe(Sprite);
    expect(both.get(Glow).inner).toBe(both.get(Sprite));

    const shared = new Sprite();
    context.injector.map(Sprite).toValue(shared);
    expect((entityMap.createEntity(madeOf(Glow)).get(Sprite) as Glow).inner).toBe(shared);
  });

  it('is never captured by a singleton', () => {
    class Radar {
      @inject(Position) position;
    }
    class Pilot {
      @inject(Radar) radar;
    }
    const { context, entityMap } = setUp();
    context.injector.map(Radar).asSingleton();
    expect(() => entityMap.createEntity(madeOf(Position, Pilot))).toThrow('Thing → Pilot → Radar → Position');
  });

  it('is built and styled before @postConstruct and onRegister, and destroyed after onRemove', () => {
    const log = [];
    class Gauge {
      @inject(Health) health;
      @postConstruct() built() {
        log.push(`built ${this.health.max}`);
      }
      onRegister = () => log.push(`registered ${this.health.max}`);
      onRemove = () => log.push('removed');
      @preDestroy() destroyed() {
        log.push('destroyed');
      }
    }
    const { spawner, entityMap } = setUp({ Gauge });
    const xml = '<e><template id="T"><component class="Gauge"/><component class="Health"/></template></e>';
    spawner.load(xml, { css: '.Health { max: 9 }' });
    entityMap.removeEntity(spawner.spawn('T'));
    expect(log).toEqual(['built 9', 'registered 9', 'removed', 'destroyed']);
    expect(entityMap.createEntity(madeOf(Health)).get(Health).max).toBe(1);
  });
});

describe('the entity map', () => {
  it('registers in order and removes in reverse, once', () => {
    const { log, part } = logging();
    const { entityMap } = setUp();
    watch(entityMap, log);
    const entity = entityMap.createEntity(madeOf(part('a'), part('b')));
    expect(entityMap.entities).toEqual([entity]);
    entityMap.removeEntity(entity);
    entityMap.removeEntity(entity);
    expect(log).toEqual(['+a', '+b', 'added', '-b', '-a', 'removed']);
    expect(entityMap.entities).toEqual([]);
  });

  it("adds a subclass's components to those of its base, replacing in place by id or class", () => {
    const { log, part } = logging();
    const [a, b, c, d] = [...'abcd'].map((name) => part(name));
    class Derived extends madeOf({ class: a, id: 'first' }, b) {
      static components = [d, { class: b, rules: ['alias'] }, { class: c, id: 'first' }];
    }
    const entity = setUp().entityMap.createEntity(class extends Derived {});
    expect(log).toEqual(['+c', '+b', '+d']);
    expect(entity.get('alias')).toBeInstanceOf(b);
  });

  it('undoes a failed spawn, emits nothing, and names the template', () => {
    const { log, part } = logging();
    const classes = { A: part('a'), B: part('b'), C: part('c', { onRegister: fail }), D: part('d') };
    const { spawner, entityMap } = setUp(classes);
    const components = Object.keys(classes).map((name) => `<component class="${name}"/>`);
    spawner.load(`<e><template id="Tank">${components.join('')}</template></e>`);
    watch(entityMap, log);
    expect(thrownBy(() => spawner.spawn('Tank'))).toMatchObject({
      message: 'Cannot spawn Tank: boom',
      cause: { message: 'boom' },
    });
    expect(log).toEqual(['+a', '+b', '+c', '-b', '-a']);
    expect(entityMap.entities).toEqual([]);
  });

  it('reports what onRemove throws or an async method rejects with, and goes on', async () => {
    const { log, part } = logging();
    const { entityMap, failures } = setUp();
    const Thing = madeOf(part('a', { onRegister: async () => fail() }), part('b', { onRemove: fail }));
    entityMap.removeEntity(entityMap.createEntity(Thing));
    await Promise.resolve();
    expect(log).toEqual(['+a', '+b', '-b', '-a']);
    expect(failures.map(({ source }) => source)).toEqual(['b.onRemove', 'a.onRegister']);
  });

  it('finishes the spawn of an entity that removes itself in onRegister', () => {
    const { log, part } = logging();
    const { entityMap } = setUp();
    watch(entityMap, log);
    entityMap.createEntity(madeOf(part('a', { onRegister: (e) => entityMap.removeEntity(e) }), part('b')));
    expect(log).toEqual(['+a', '+b', 'added', '-b', '-a', 'removed']);
  });

  it('tells every subscriber of an addition before its removal', () => {
    const { entityMap } = setUp();
    entityMap.added$.subscribe((entity) => entityMap.removeEntity(entity));
    const log = watch(entityMap);
    entityMap.createEntity();
    expect(log).toEqual(['added', 'removed']);
  });

  it('removes every entity with its context, newest first, and then spawns no more', async () => {
    const { log, part } = logging();
    const { context, entityMap } = setUp();
    entityMap.createEntity(madeOf(part('a')));
    entityMap.createEntity(madeOf(part('b')));
    watch(entityMap, log);
    await context.destroy();
    expect(log).toEqual(['+a', '+b', '-b', 'removed', '-a', 'removed', 'complete']);
    expect(() => entityMap.createEntity()).toThrow('the context is destroyed');
  });

  it('removes an entity whose onRegister destroys the context', () => {
    const { log, part } = logging();
    const { context, entityMap } = setUp();
    entityMap.createEntity(madeOf(part('a', { onRegister: () => void context.destroy() })));
    expect(log).toEqual(['+a', '-a']);
  });

  it('keeps nothing of a removed entity', async () => {
    setFlagsFromString('--expose-gc');
    const { spawner, entityMap } = setUp();
    spawner.load('<e><template id="T"><component class="Health"/></template></e>');
    watch(entityMap);
    const references = (() => {
      const entity = spawner.spawn('T', { Health: { max: 2 } });
      const objects = [entity, entity.get(Health), entity.add(Position)];
      entityMap.removeEntity(entity);
      return objects.map((object) => new WeakRef(object));
    })();
    await new Promise(setImmediate); // A WeakRef holds its target until the job ends.
    runInNewContext('gc')();
    expect(references.map((reference) => reference.deref())).toEqual([undefined, undefined, undefined]);
    expect(spawner.spawn('T')).toBeInstanceOf(Entity);
  });

  it('refuses what is not an entity, a component or its own', () => {
    const { context, entityMap } = setUp();
    const other = new Context({ parent: context }).install(EntityMapExtension).injector.get(EntityMap);
    expect(() => entityMap.createEntity(Health as never)).toThrow('expects a class that extends Entity');
    expect(() => entityMap.createEntity(undefined)).toThrow('circular import');
    expect(() => entityMap.createEntity(madeOf(Health, undefined))).toThrow('Thing.components[1] expects');
    expect(() => entityMap.removeEntity({} as never)).toThrow('expects an Entity');
    expect(() => entityMap.removeEntity(other.createEntity())).toThrow('another context');
    expect(() => entityMap.createEntity().get(undefined)).toThrow('entity.get() expects');
    expect(() => new Entity().add(Health)).toThrow('in no entity map');
  });
});

describe('add and remove', () => {
  it('register and remove one component, which injects its siblings', () => {
    class Shield {
      @inject(Health) health;
    }
    const { log, part } = logging();
    const { entityMap } = setUp();
    const [a, b] = [part('a'), part('b')];
    const entity = entityMap.createEntity(madeOf(Health, a));
    expect(entity.add(Shield).health).toBe(entity.get(Health));
    entity.add({ class: b, rules: ['alias'] });
    entity.remove(a);
    entity.remove(a);
    expect([entity.get(a), entity.get('alias')]).toEqual([undefined, expect.any(b)]);
    entityMap.removeEntity(entity);
    expect(log).toEqual(['+a', '+b', '-a', '-b']);
    expect(entity.get(Health)).toBeInstanceOf(Health);
    expect(() => entity.add(a)).toThrow('the entity has been removed');
  });

  it('replace a component of the same class', () => {
    const { log, part } = logging();
    const a = part('a');
    const entity = setUp().entityMap.createEntity(madeOf(a));
    expect(entity.add(a)).toBe(entity.get(a));
    expect(log).toEqual(['+a', '-a', '+a']);
  });

  it('leave the entity as it was when the component fails', () => {
    class Needy {
      @inject('absent') absent;
    }
    const { log, part } = logging();
    const bad = part('bad', { onRegister: fail });
    const { entityMap } = setUp();
    const entity = entityMap.createEntity(madeOf({ class: part('a'), id: 'slot' }));
    expect(() => entity.add({ class: Needy, id: 'slot' })).toThrow(InjectionError);
    expect(() => entity.add(bad)).toThrow('boom');
    expect([entity.get(Needy), entity.get(bad)]).toEqual([undefined, undefined]);
    entityMap.removeEntity(entity);
    expect(log).toEqual(['+a', '+bad', '-a']);
  });

  it('work from onRegister', () => {
    const { log, part } = logging();
    const [b, c] = [part('b'), part('c')];
    const a = part('a', { onRegister: (entity) => [entity.remove(b), entity.add(c), entity.remove(a)] });
    const { entityMap } = setUp();
    entityMap.removeEntity(entityMap.createEntity(madeOf(a, b)));
    expect(log).toEqual(['+a', '+c', '-a', '-c']);
  });
});

describe('verify', () => {
  class Gun {
    @inject(Entity) entity;
    @inject(Drawable) drawable;
    @inject('ammo') ammo;
  }
  const xml = `<e>
    <base id="Armed"><component class="Gun"/></base>
    <template id="Tank" extends="Armed"><component class="Sprite" rules="Drawable"/></template>
    <template id="Mine" extends="Armed"/></e>`;
  const pathsOf = (context) =>
    (thrownBy(() => context.verify()) as WiringError).problems.map(({ path }) => path);

  it('covers every template and registered entity class, with siblings as supplied', () => {
    const { context, spawner } = setUp({ Gun, Thing: madeOf(Gun, { class: Sprite, rules: [Drawable] }) });
    spawner.load(xml);
    expect(pathsOf(context)).toEqual([
      "Tank → Gun → 'ammo'",
      'Mine → Gun → Drawable',
      "Mine → Gun → 'ammo'",
      "Thing → Gun → 'ammo'",
    ]);
    expect(() => spawner.spawn('Tank')).toThrow("Tank → Gun → 'ammo'");
    context.injector.map('ammo').toValue(3);
    context.injector.map(Drawable).toValue(new Sprite());
    expect(() => context.verify()).not.toThrow();
  });

  it("finds siblings that are each other's constructor argument", () => {
    class Egg {
      static inject = ['hen'];
    }
    class Hen {
      static inject = [Egg];
    }
    const Thing = madeOf(Egg, { class: Hen, rules: ['hen'] });
    const { context, entityMap } = setUp({ Thing });
    expect(pathsOf(context)).toEqual(['Thing → Egg → Hen → Egg']);
    expect(() => entityMap.createEntity(Thing)).toThrow('circular dependency (Thing → Egg → Hen → Egg)');
  });
});
