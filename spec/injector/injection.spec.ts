import { EventEmitter } from 'node:events';
import { beforeEach, describe, expect, it } from '@jest/globals';
import { LazyServiceIdentifier } from 'inversify';
import { inject, injectMethod, Injector, named, optional, postConstruct } from 'rxlegs';
import { needing } from './support.js';

let injector;
beforeEach(() => {
  injector = new Injector();
  for (const id of ['a', 'b', 'c']) injector.map(id).toValue(id.toUpperCase());
  injector.map('a', 'spare').toValue('spare A');
});

describe('the injector', () => {
  it('injects the constructor, then fields and setters, then methods, and then runs @postConstruct', () => {
    const log = [];
    class Report {
      @postConstruct() start() {
        log.push('start');
      }
      @injectMethod('a', 'b') connect(...given) {
        log.push(['method', ...given, this.field]);
      }
      @inject('b') field;
      @inject('c') set setter(value) {
        log.push(['setter', value]);
      }
      constructor(@inject('a') a) {
        log.push(['constructor', a]);
      }
    }
    injector.instantiate(Report);
    expect(log).toEqual([['constructor', 'A'], ['setter', 'C'], ['method', 'A', 'B', 'B'], 'start']);
  });

  it('injects named and optional dependencies at every kind of point', () => {
    class Report {
      @inject('a') @named('spare') field;
      @inject('a') @optional() present;
      @inject('none') @optional() absent = 'default';
      @inject('none') @optional() set unset(_value) {
        throw new Error('A setter with nothing to set is not called.');
      }
      constructor(@inject('a') @named('spare') spare, @inject('none') @optional() none = 'default') {
        this.parameters = [spare, none];
      }
      @injectMethod({ id: 'a', name: 'spare' }, { id: 'none', optional: true }) connect(...given) {
        this.method = given;
      }
    }
    expect({ ...injector.instantiate(Report) }).toEqual({
      field: 'spare A',
      present: 'A',
      absent: 'default',
      parameters: ['spare A', 'default'],
      method: ['spare A', undefined],
    });
  });

  it('injects a field whose key is a symbol', () => {
    const key = Symbol('key');
    class Report {
      @inject('a') [key];
    }
    expect(injector.instantiate(Report)[key]).toBe('A');
  });

  it('instantiates a new object whatever the class is mapped to, and maps nothing', () => {
    const [Mapped, Unmapped] = [needing('Mapped'), needing('Unmapped')];
    injector.map(Mapped).asSingleton();
    expect(injector.instantiate(Mapped)).not.toBe(injector.get(Mapped));
    expect(injector.instantiate(Unmapped)).toBeInstanceOf(Unmapped);
    expect(injector.satisfies(Unmapped)).toBe(false);
  });

  it('injects into an existing object, whatever its constructor takes', () => {
    class View {
      @inject('a') field;
      constructor(title) {
        this.title = title;
      }
      @injectMethod('b') connect(b) {
        this.method = b;
      }
      @postConstruct() start() {
        this.started = this.field + this.method;
      }
    }
    const view = new View('Home');
    injector.injectInto(view);
    expect({ ...view }).toEqual({ title: 'Home', field: 'A', method: 'B', started: 'AB' });
  });

  it('leaves a plain object and a mapped value as they are', () => {
    class View {
      @inject('a') field;
    }
    injector.map(View).toValue(new View());
    expect(injector.get(View).field).toBeUndefined();
    for (const plain of [{}, Object.create(null)]) {
      injector.injectInto(plain);
      expect(Reflect.ownKeys(plain)).toEqual([]);
    }
  });
});

describe('a static inject list', () => {
  it('names the arguments, with names and optional entries', () => {
    const Report = needing('Report', 'b', { id: 'a', name: 'spare' }, { id: 'none', optional: true });
    expect(injector.instantiate(Report).given).toEqual(['B', 'spare A', undefined]);
  });

  it('is inherited until a subclass replaces it', () => {
    const Base = needing('Base', 'a');
    class Heir extends Base {}
    class Rebel extends Heir {
      static inject = ['b', 'c'];
    }
    const given = [Rebel, Heir, Base].map((type) => injector.instantiate(type).given);
    expect(given).toEqual([['B', 'C'], ['A'], ['A']]);
  });

  it('and decorated parameters replace each other down a hierarchy', () => {
    class Decorated extends needing('Base', 'a') {
      constructor(@inject('b') b) {
        super(b);
      }
    }
    class Listed extends Decorated {
      static inject = ['c'];
    }
    expect([Decorated, Listed].map((type) => injector.instantiate(type).given)).toEqual([['B'], ['C']]);
  });

  it('and @injectMethod read a lazy identifier only when they build', () => {
    const lazy = new LazyServiceIdentifier(() => Later);
    class Report extends needing('Base', lazy) {
      @injectMethod(lazy) connect(later) {
        this.given.push(later);
      }
    }
    injector.map(Report);
    class Later {}
    injector.map(Later).toValue('later');
    expect(injector.get(Report).given).toEqual(['later', 'later']);
  });
});

describe('inheritance', () => {
  class Base {
    calls = [];
    @inject('a') field;
    constructor(@inject('a') parameter) {
      this.parameter = parameter;
    }
    @injectMethod('a') connect(value) {
      this.calls.push(`connect ${value}`);
    }
    @postConstruct() start() {
      this.calls.push('start');
    }
  }

  it('passes on every kind of point, with no decorator on the subclass', () => {
    class Heir extends Base {}
    const expected = { field: 'A', parameter: 'A', calls: ['connect A', 'start'] };
    expect({ ...injector.instantiate(class extends Heir {}) }).toEqual(expected);
  });

  it("lets a parent's override beat a grandparent's point, and leaves the grandparent as it was", () => {
    class Parent extends Base {
      @inject('b') field;
      @injectMethod('b') connect(value) {
        super.connect(value);
      }
    }
    expect(injector.instantiate(class extends Parent {})).toMatchObject({
      field: 'B',
      calls: ['connect B', 'start'],
    });
    expect(injector.instantiate(Base)).toMatchObject({ field: 'A', calls: ['connect A', 'start'] });
  });

  it("runs a base's @postConstruct first, and an overridden one once", () => {
    class Heir extends Base {
      @postConstruct() begin() {
        this.calls.push('begin');
      }
      @postConstruct() start() {
        this.calls.push('own start');
      }
    }
    expect(injector.instantiate(Heir).calls).toEqual(['connect A', 'own start', 'begin']);
  });

  it('works on a base with a plain constructor argument, such as EventEmitter', () => {
    class Plain {
      @inject('a') field;
      constructor(label) {
        this.label = label;
      }
    }
    class Labelled extends Plain {
      constructor(@inject('b') b) {
        super(`label ${b}`);
      }
    }
    class Bus extends EventEmitter {
      @inject('c') field;
    }
    expect({ ...injector.instantiate(Labelled) }).toEqual({ field: 'A', label: 'label B' });
    expect(injector.instantiate(Bus).field).toBe('C');
  });
});
