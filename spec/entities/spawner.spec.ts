import { describe, expect, it } from '@jest/globals';
import { Entity } from 'rxlegs/entities';
import { Drawable, Health, loaded, Model, Position, problemsOf, setUp, Sprite } from './support/game.js';

const UNITS = `
  <base id="Visible"><component class="Sprite" id="body" rules="Drawable"/></base>
  <template id="Tank" extends="Visible"><component class="Health"/></template>
  <template id="Drone" extends="Visible"/>
  <random id="bus" useTemplate="Tank" suffixCount="12"/>
  <select id="enemy">
    <option id="heavy" useTemplate="Tank"/><option id="light" useTemplate="Drone"/><option useRandom="bus"/>
  </select>`;

const styled = (declarations) => loaded(UNITS, `.Sprite { ${declarations} }`).spawn('Tank').get(Sprite);

describe('templates', () => {
  it('replace an inherited component that has the same id or class', () => {
    const spawner = loaded(`${UNITS}
      <template id="Solid" extends="Tank"><component class="Model" id="body"/></template>
      <template id="Plain" extends="Tank"><component class="Sprite"/></template>`);
    const [solid, plain] = [spawner.spawn('Solid'), spawner.spawn('Plain')];
    expect([solid.get(Model), solid.get(Sprite)]).toEqual([expect.any(Model), undefined]);
    expect([plain.get(Sprite), plain.get(Drawable)]).toEqual([expect.any(Sprite), undefined]);
  });

  it('hold a class twice when each has an id', () => {
    const xml = `<template id="T">
      <component class="Sprite" id="hull" rules="Drawable"/><component class="Sprite" id="gun"/></template>`;
    const entity = loaded(xml, '.Sprite { color: 1 } #T~#gun { color: 2 }').spawn('T');
    expect([entity.get(Drawable).color, entity.get(Sprite).color]).toEqual([1, 2]);
  });

  it('add to the components of an entity class, which is inherited and whose components are styled', () => {
    class Engine {
      power = 0;
    }
    class Car extends Entity {
      static components = [Engine, { class: Model, id: 'body' }];
    }
    const xml = `${UNITS}<base id="B"><class>Car</class></base><template id="T" extends="B Tank"/>`;
    const car = loaded(xml, '#T~.Engine { power: 4 }', { Car }).spawn('T');
    expect(car).toBeInstanceOf(Car);
    expect([car.get(Engine).power, car.get(Model), car.get(Health).max]).toEqual([4, undefined, 1]);
  });

  it('try class paths in order, and then the bare name', () => {
    const xml = `<settings><componentClassPath>a.b:: c</componentClassPath></settings>
      <template id="T"><component class="Health"/><component class="Position"/></template>`;
    const entity = loaded(xml, '', { 'c.Health': Sprite, 'a.b.Health': Model }).spawn('T');
    expect([Model, Sprite, Health, Position].filter((type) => entity.get(type))).toEqual([Model, Position]);
  });

  it('inherit through a chain longer than the call stack, and a ladder of diamonds', () => {
    const chain = Array.from({ length: 15_000 }, (_, n) => `<base id="c${n}" extends="c${n + 1}"/>`);
    const ladder = Array.from({ length: 60 }, (_, n) => `<base id="d${n}" extends="d${n + 1} d${n + 2}"/>`);
    const xml = `${UNITS}${chain.join('')}${ladder.join('')}<base id="c15000" extends="Tank"/>
      <base id="d60" extends="Tank"/><base id="d61"/><template id="C" extends="c0"/><template id="D" extends="d0"/>`;
    const spawner = loaded(xml, '#c9000~.Health { max: 2 } #d30~.Health { max: 3 }');
    expect(['C', 'D'].map((id) => spawner.spawn(id).get(Health).max)).toEqual([2, 3]);
  });

  it('may have ids that are members of Object', () => {
    const spawner = loaded(
      `${UNITS}<template id="__proto__" extends="Tank"/>`,
      '#__proto__~.Health { max: 2 }',
    );
    expect(spawner.spawn('__proto__').get(Health).max).toBe(2);
    expect(() => spawner.spawn('constructor')).toThrow('no template, select or random');
  });
});

describe('selects and randoms', () => {
  const css =
    '#Tank~#body { label: tank } #Drone~#body { label: drone } #bus~#body { label: bus####; color: #### }';

  it('pick floor(random() * count)', () => {
    const spawner = loaded(UNITS, css);
    expect(spawner.random).toBe(Math.random);
    const rolls = [0, 0.34, 0.99, 0.99, 0.67, 0];
    spawner.random = () => rolls.shift();
    const labels = Array.from({ length: 4 }, () => spawner.spawn('enemy').get(Sprite).label);
    expect(labels).toEqual(['tank', 'drone', 'bus12', 'bus1']);
    spawner.random = () => 1;
    expect(() => spawner.spawn('enemy')).toThrow('spawner.random must give');
  });

  it('spawn a named option or variant with no pick', () => {
    const spawner = loaded(UNITS, css);
    spawner.random = () => NaN;
    expect(spawner.spawn('enemy', {}, { option: 'light' }).get(Sprite).label).toBe('drone');
    expect(spawner.spawn('bus11').get(Sprite)).toMatchObject({ label: 'bus11', color: 11 });
  });

  it.each([
    [['Tnak'], "Cannot spawn 'Tnak': no template, select or random has that id. Did you mean 'Tank'?"],
    [['Visible'], 'it is a base'],
    [['bus13'], 'has that id'],
    [['bus0'], 'has that id'],
    [['bus01'], 'has that id'],
    [['enemy', {}, { option: 'heavey' }], "no option 'heavey'. Did you mean 'heavy'?"],
    [['Tank', {}, { option: 'heavy' }], 'it is not a select'],
    [[undefined], 'expects an id'],
  ])('refuse %j', (args, message) => {
    expect(() => loaded(UNITS).spawn(...(args as [string]))).toThrow(message);
  });
});

describe('a selector', () => {
  it.each([
    ['#Visible~.Health', 'Tank'],
    ['#bus~.Health', 'bus'],
    ['#enemy~.Health', 'enemy'],
  ])('%s matches a component of what extends the id or is picked by it', (selector, id) => {
    const spawner = loaded(UNITS, `${selector} { max: 4 }`);
    spawner.random = () => 0;
    expect(spawner.spawn(id).get(Health).max).toBe(4);
  });

  it('leaves out a property that only some of the classes behind a component id have', () => {
    const solid = '<template id="Solid" extends="Tank"><component class="Model" id="body"/></template>';
    const spawner = loaded(UNITS + solid, '#Visible~#body { color: 1; mesh: cube }');
    expect({ ...spawner.spawn('Solid').get(Model) }).toEqual({ mesh: 'cube' });
    expect(spawner.spawn('Tank').get(Sprite).color).toBe(1);
  });
});

describe('values', () => {
  it.each([
    ['color: -1.5e2', { color: -150 }],
    ['color: .5', { color: 0.5 }],
    ['color: #2A6f4e', { color: 0x2a6f4e }],
    ['color: #f80', { color: 0xff8800 }],
    ['color: 0xff', { color: 255 }],
    ['color: Infinity', { color: Infinity }],
    ['label: two words', { label: 'two words' }],
    ['label: 16:9', { label: '16:9' }],
    ['label: ""', { label: '' }],
    ['label: "a; } // b /* c */: d"', { label: 'a; } // b /* c */: d' }],
    ["label: 'it\\'s \"img\\bus\"'", { label: 'it\'s "img\\bus"' }],
    ['label: https://a.example//b.png // a comment\n', { label: 'https://a.example//b.png' }],
    ['label: url(http://a/*b*/;c)', { label: 'url(http://a/*b*/;c)' }],
    ['label: a /* b */; // it\'s "{\n color: 1', { label: 'a', color: 1 }],
    ['frames: a "b, c",d f(1, 2)', { frames: ['a', 'b, c', 'd', 'f(1, 2)'] }],
    ['frames: a; frames: ', { frames: [] }],
    ['offsets: 1\n #000010', { offsets: [1, 16] }],
  ])('convert %s', (declarations, expected) => expect(styled(declarations)).toMatchObject(expected));

  it.each(['10px', '1,5', '1e999', '', '#12345', 'NaN'])('refuse "%s" for a number', (value) => {
    expect(problemsOf(() => styled(`color: ${value}`))).toMatchObject([
      { message: `Cannot convert the value of Sprite.color: '${value}' is not a number.` },
    ]);
  });

  it('are converted afresh for each spawn, by the converter of a class or its base', () => {
    class Glow extends Sprite {}
    const { spawner } = setUp({ Glow });
    spawner.convert(Sprite, 'image', (text) => ({ text }));
    spawner.load('<e><template id="T"><component class="Glow"/></template></e>', {
      css: '.Glow { image: "a.png"; frames: x }',
    });
    const [a, b] = [spawner.spawn('T').get(Glow), spawner.spawn('T').get(Glow)];
    expect(a).toMatchObject({ image: { text: 'a.png' }, frames: ['x'] });
    expect(a.image).not.toBe(b.image);
    expect(a.frames).not.toBe(b.frames);
  });

  it('are tried at load for every variant that they reach', () => {
    const { spawner } = setUp();
    spawner.convert(Sprite, 'image', (text) => {
      if (text === '7.png') throw new Error('No such image.');
    });
    const load = (css) => spawner.load(`<e>${UNITS}</e>`, { css: `#bus~#body { image: ####.png } ${css}` });
    expect(problemsOf(() => load(''))).toMatchObject([
      { message: "Cannot convert '7.png' for Sprite.image: No such image." },
    ]);
    expect(() => load('#bus7~#body { image: spare.png }')).not.toThrow();
    expect(problemsOf(() => styled('color: ####'))[0].message).toContain('only in a random');
  });

  it('need a converter where there is no default, or the bare constructor throws', () => {
    let built = 0;
    class Wheel {
      static inject = [Position];
      size = 1;
      constructor(position) {
        built++;
        this.size = position.x;
      }
    }
    expect(problemsOf(() => styled('image: a'))[0].message).toContain("spawner.convert(Sprite, 'image'");
    const { spawner } = setUp({ Wheel });
    const xml = '<e><template id="T"><component class="Wheel"/><component class="Position"/></template></e>';
    const load = () => spawner.load(xml, { css: '.Wheel { size: 2 } #T~.Wheel { size: 3 }' });
    expect(problemsOf(load)[0].message).toContain('new Wheel() throws');
    expect(built).toBe(1);
    spawner.convert(Wheel, 'size', Number);
    load();
    expect(spawner.spawn('T').get(Wheel).size).toBe(3);
  });

  describe('and members', () => {
    class Dial {
      turns = [];
      _raw = 0;
      turn = () => {};
      get angle() {
        return 0;
      }
      set angle(value) {
        this.turns.push(value);
      }
      get fixed() {
        return 0;
      }
      reset() {}
    }
    const load = (declarations) =>
      loaded('<template id="T"><component class="Dial"/></template>', `.Dial { ${declarations} }`, { Dial });

    it('call a setter once, with the winner', () => {
      const spawner = load('angle: 1; angle: 2; _raw: 3');
      expect(spawner.spawn('T').get(Dial)).toMatchObject({ turns: [2], _raw: 3 });
      expect(spawner.spawn('T', { Dial: { angle: 5 } }).get(Dial).turns).toEqual([5]);
    });

    it.each(['reset', 'turn', 'fixed', '__proto__', 'constructor', 'toString'])('never set %s', (name) => {
      expect(problemsOf(() => load(`${name}: 1`))).toMatchObject([
        { message: `'${name}' is not a field or setter of Dial, so it cannot be set.` },
      ]);
      expect(() => load('').spawn('T', { Dial: { [name]: 1 } })).toThrow(`no field or setter '${name}'`);
    });

    it('take no converter for a method', () => {
      expect(() => setUp().spawner.convert(Dial, 'reset', () => () => {})).toThrow(
        'a field or setter of Dial',
      );
    });
  });
});

describe('overrides', () => {
  it('beat every style, unconverted, by class name or else component id', () => {
    const spawner = loaded(UNITS, '#enemy #heavy~#body { color: 1; label: a }');
    const image = {};
    const overrides = { body: { color: '2' }, Sprite: { color: 3, image }, Health: { max: 120 } };
    const tank = spawner.spawn('enemy', overrides, { option: 'heavy' });
    expect(tank.get(Sprite)).toMatchObject({ color: '2', label: 'a' });
    expect(tank.get(Sprite).image).toBe(image);
    expect([tank.get(Health).max, spawner.spawn('Tank').get(Health).max]).toEqual([120, 1]);
  });

  it('throw for an unknown component or field, naming it', () => {
    const spawner = loaded(UNITS);
    expect(() => spawner.spawn('Tank', { Helth: {} })).toThrow("'Helth' to override. Did you mean 'Health'?");
    expect(() => spawner.spawn('Tank', { Health: { mxa: 1 } })).toThrow(/Tank.*'mxa'.*Did you mean 'max'/);
    expect(() => spawner.spawn('Tank', { Health: 3 as never })).toThrow("'Health' to be an object");
  });

  it('never fail by the chance of a pick', () => {
    const spawner = loaded(UNITS);
    spawner.random = () => 0.5;
    const overrides = { Health: { max: 2 } };
    expect(spawner.spawn('enemy', overrides).get(Health)).toBeUndefined();
    expect(() => spawner.spawn('enemy', overrides, { option: 'light' })).toThrow('enemy → Drone');
  });
});

describe('loading again', () => {
  it('replaces the definitions only if it succeeds, and leaves live entities alone', () => {
    const spawner = loaded(UNITS, '.Health { max: 2 }');
    const tank = spawner.spawn('Tank');
    const next = '<e><template id="Ship"><component class="Health"/></template></e>';
    problemsOf(() => spawner.load(next, { css: '.Health { max: many }' }));
    expect(spawner.spawn('Tank').get(Health).max).toBe(2);
    expect(() => spawner.spawn('Ship')).toThrow('has that id');

    spawner.load(next, { css: '.Health { max: 3 }' });
    expect([spawner.spawn('Ship'), tank].map((entity) => entity.get(Health).max)).toEqual([3, 2]);
    expect(() => spawner.spawn('Tank')).toThrow('has that id');
  });
});

it('refuses arguments of the wrong kind', () => {
  const { spawner } = setUp();
  expect(() => spawner.spawn('Tank')).toThrow('Call spawner.load() first');
  expect(() => spawner.load(Promise.resolve('') as never)).toThrow('but got an instance of Promise');
  expect(() => spawner.load('<e/>', 'units.xml' as never)).toThrow('an object of options');
  expect(() => spawner.register([Health] as never)).toThrow('an object of names');
  expect(() => spawner.register({ Late: undefined })).toThrow(/'Late'.*circular import/);
  expect(() => spawner.convert(Sprite, 'image', 'url' as never)).toThrow('expects a function');
});
