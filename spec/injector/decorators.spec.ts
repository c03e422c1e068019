import { describe, expect, it } from '@jest/globals';
import * as inversify from 'inversify';
import * as rxlegs from 'rxlegs';
import ts from 'typescript';

const { Container, inject, injectable, postConstruct, preDestroy } = inversify;

describe('under standard decorators', () => {
  function compile(source) {
    const exports = {};
    const code = ts.transpile(`import * as rx from 'rxlegs'; ${source}`, {
      module: 'commonjs',
      target: 'es2022',
    });
    new Function('exports', 'require', code)(exports, () => rxlegs);
    return exports;
  }

  it.each([
    ...[
      "inject('a')",
      "multiInject('a')",
      "named('a')",
      "tagged('a', 1)",
      'optional()',
      'unmanaged()',
      'payload()',
    ].map((decorator) => [decorator, 'field;']),
    ...['postConstruct()', 'preDestroy()', "injectMethod('a')", 'execute()', 'payload()'].map((decorator) => [
      decorator,
      'method() {}',
    ]),
  ])('@%s on %s names experimentalDecorators', (decorator, member) => {
    expect(() => compile(`class Service { @rx.${decorator} ${member} }`)).toThrow(
      `@${decorator.replace(/\(.*/, '')}() needs "experimentalDecorators": true`,
    );
  });

  it('the class decorators work', () => {
    const { Heir } = compile(`
      class Base { static inject = ['unmapped']; }
      @rx.injectable('Singleton') @rx.injectFromBase({ extendConstructorArguments: false })
      export class Heir extends Base {}`);
    const injector = new rxlegs.Injector();
    injector.map(Heir);
    expect(injector.get(Heir)).toBe(injector.get(Heir));
  });
});

describe('the options of @injectFromBase', () => {
  /** What becomes of a class in a plain container, and in the injector. */
  function lives(type) {
    const container = new Container();
    container.bind('a').toConstantValue('A');
    const injector = new rxlegs.Injector({ container });
    const mapped = injector.instantiate(type);
    injector.destroyInstance(mapped);
    container.bind(type).toSelf().inSingletonScope();
    const bound = container.get(type);
    container.unbind(type);
    return [mapped, bound].map((each) => ({ ...each, log: each.log.toSorted() }));
  }

  class Base {
    log = [];
    @inject('a') field;
    constructor(@inject('a') argument = 'default') {
      this.argument = argument;
    }
    @postConstruct() start() {
      this.log.push('start');
    }
    @preDestroy() stop() {
      this.log.push('stop');
    }
  }

  const everyChoice = Array.from({ length: 16 }, (_, bits) => ({
    extendConstructorArguments: !(bits & 1),
    extendProperties: !(bits & 2),
    lifecycle: { extendPostConstructMethods: !(bits & 4), extendPreDestroyMethods: !(bits & 8) },
  }));

  describe.each([
    ['inversify', inversify],
    ['rxlegs', rxlegs],
  ])('from %s', (_, { injectFromBase, injectFromHierarchy }) => {
    it.each(everyChoice)('hold: %j', (options) => {
      for (const decorator of [injectFromBase, injectFromHierarchy]) {
        @injectable()
        @decorator(options)
        class Heir extends Base {}
        const [mapped, bound] = lives(Heir);
        expect(mapped).toEqual(bound);
        expect(mapped.log.includes('start')).toBe(options.lifecycle.extendPostConstructMethods);
      }
    });

    it('hold for a class with points of its own, and for its subclass', () => {
      @injectFromBase({ lifecycle: { extendPostConstructMethods: false } })
      class Heir extends Base {
        @postConstruct() begin() {
          this.log.push('begin');
        }
      }
      expect(lives(Heir)[0]).toEqual({ field: 'A', argument: 'A', log: ['begin', 'stop'] });
      expect(lives(class extends Heir {})[0].log).toEqual(['begin', 'stop']);
    });
  });

  it('from rxlegs hold even if nothing is copied to a class that has points of its own', () => {
    @rxlegs.injectFromBase(everyChoice[15])
    class Heir extends Base {
      @inject('a') own;
    }
    const [mapped, bound] = lives(Heir);
    expect(mapped).toEqual({ own: 'A', argument: 'default', log: [] });
    expect(mapped).toEqual(bound);
  });

  it('are not assumed of a class that only repeats a hook of its base', () => {
    class Heir extends Base {
      @postConstruct() start() {
        super.start();
      }
    }
    expect(lives(Heir)[0]).toEqual({ field: 'A', argument: 'A', log: ['start', 'stop'] });
  });
});
