import { beforeEach, describe, expect, it } from '@jest/globals';
import * as inversify from 'inversify';
import { Injector } from 'rxlegs';
import ts from 'typescript';
import { thrownBy } from './support.js';

// These are inversify's own, as in code that was written before rxlegs.
const { Container, inject, injectable, injectFromBase, LazyServiceIdentifier, multiInject } = inversify;
const { named, optional, postConstruct, preDestroy, tagged, unmanaged } = inversify;

describe("inversify's metadata", () => {
  it('has the format that src/injector/recipe.ts reads', () => {
    const lazy = new LazyServiceIdentifier(() => 'late');
    @injectable('Singleton')
    class Sample {
      @inject('a') @named('spare') @optional() single;
      @multiInject('b', { chained: true }) @tagged('kind', 'fast') multiple;
      constructor(@unmanaged() _plain, @inject(lazy) _late) {}
      @postConstruct() start() {}
      @preDestroy() stop() {}
    }
    const plain = { name: undefined, optional: false, tags: new Map() };
    expect(Reflect.getOwnMetadata('@inversifyjs/core/classMetadataReflectKey', Sample)).toEqual({
      constructorArguments: [{ kind: 2 }, { ...plain, kind: 1, value: lazy }],
      properties: new Map([
        ['single', { ...plain, kind: 1, value: 'a', name: 'spare', optional: true }],
        ['multiple', { ...plain, kind: 0, value: 'b', chained: true, tags: new Map([['kind', 'fast']]) }],
      ]),
      lifecycle: { postConstructMethodNames: new Set(['start']), preDestroyMethodNames: new Set(['stop']) },
      scope: 'Singleton',
    });
  });
});

describe('a class written for inversify', () => {
  let container;
  beforeEach(() => {
    container = new Container();
    container.bind('a').toConstantValue('A');
    container.bind('nothing').toConstantValue(null).whenTagged('kind', 'empty');
    container.bind('plugin').toConstantValue('first');
    container.bind('plugin').toConstantValue('second');
    container.bind('disk').toConstantValue('plain disk').whenDefault();
    container.bind('disk').toConstantValue('spare disk').whenNamed('spare');
    container.bind('disk').toConstantValue('fast disk').whenTagged('speed', 'fast');
    container
      .bind('disk')
      .toConstantValue('big slow disk')
      .when(({ tags }) => tags.get('speed') === 'slow' && tags.get('size') === 'big');
  });

  function expectBothToBuild(type, fields) {
    container.bind(type).toSelf();
    expect({ ...container.get(type) }).toEqual(fields);
    expect({ ...new Injector({ container }).instantiate(type) }).toEqual(fields);
  }

  it('gets @named, @tagged and @optional points as the container gives them', () => {
    class Machine {
      @inject('disk') plain;
      @inject('disk') @named('spare') spare;
      @inject('disk') @tagged('speed', 'fast') fast;
      @inject('disk') @tagged('speed', 'slow') @tagged('size', 'big') big;
      @inject('disk') @tagged('speed', 'warp') @optional() warp = 'default';
      @inject('nothing') @tagged('kind', 'empty') nothing;
    }
    expectBothToBuild(Machine, {
      plain: 'plain disk',
      spare: 'spare disk',
      fast: 'fast disk',
      big: 'big slow disk',
      warp: 'default',
      nothing: null,
    });
  });

  it('gets every binding for @multiInject, or none', () => {
    class Host {
      @multiInject('none') none;
      @multiInject('disk') @named('spare') spares;
      constructor(@multiInject('plugin') plugins) {
        this.plugins = plugins;
      }
    }
    expectBothToBuild(Host, { plugins: ['first', 'second'], spares: ['spare disk'], none: [] });
  });

  it('gets nothing for @unmanaged', () => {
    class Shape {
      constructor(@unmanaged() sides = 4, @inject('a') a) {
        Object.assign(this, { sides, a });
      }
    }
    expectBothToBuild(Shape, { sides: 4, a: 'A' });
  });

  it("gets its base's points with @injectFromBase, and runs @postConstruct once", () => {
    class Base {
      starts = 0;
      @inject('a') field;
      constructor(@inject('disk') disk) {
        this.disk = disk;
      }
      @postConstruct() start() {
        this.starts++;
      }
    }
    @injectable()
    @injectFromBase()
    class Heir extends Base {
      @inject('a') own;
    }
    expectBothToBuild(Heir, { starts: 1, field: 'A', disk: 'plain disk', own: 'A' });
  });

  it('gets a class that is declared later through LazyServiceIdentifier', () => {
    class Early {
      @inject(new LazyServiceIdentifier(() => Later)) later;
    }
    class Later {}
    container.bind(Later).toConstantValue('later');
    expectBothToBuild(Early, { later: 'later' });
  });

  describe('and compiled with emitDecoratorMetadata', () => {
    function compile(source) {
      const compilerOptions = {
        experimentalDecorators: true,
        emitDecoratorMetadata: true,
        module: 'commonjs',
        target: 'es2022',
      };
      const header = "import { inject, injectable, named } from 'inversify'; export class Disk {}";
      const exports = {};
      new Function('exports', 'require', ts.transpile(header + source, compilerOptions))(
        exports,
        () => inversify,
      );
      container.bind(exports.Disk).toConstantValue('typed disk');
      return exports;
    }

    it('is injected by its parameter types', () => {
      const { Machine } = compile(`
        @injectable() export class Machine {
          constructor(public disk: Disk, @inject('a') public a: string) {}
        }`);
      expectBothToBuild(Machine, { disk: 'typed disk', a: 'A' });
    });

    it("needs none of its base's arguments if its own constructor takes none", () => {
      const { Heir } = compile(`
        @injectable() class Base { constructor(@inject('unbound') public label: string) {} }
        @injectable() export class Heir extends Base { constructor() { super('fixed'); } }`);
      expectBothToBuild(Heir, { label: 'fixed' });
    });

    it('is told which parameter has an interface for its type', () => {
      const { Machine } = compile(`
        interface Clock {}
        @injectable() export class Machine { constructor(disk: Disk, clock: Clock) {} }`);
      const error = thrownBy(() => new Injector({ container }).instantiate(Machine));
      expect(error.message).toMatch('Nothing says what to inject for parameter 2 of Machine');
    });
  });
});
