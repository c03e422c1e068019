import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { DefinitionError, Entity } from 'rxlegs/entities';
import { Health, setUp, Sprite } from './support/game.js';

it('the cascade agrees with a naive model', () => {
  class A {
    x = 0;
    y = 0;
  }
  class B {
    x = 0;
    y = 0;
  }
  const classes = { A, B };
  const component = fc.record({ name: fc.constantFrom('A', 'B'), id: fc.constantFrom('p', 'q', undefined) });
  const template = fc.record({ parents: fc.array(fc.nat(), { maxLength: 3 }), own: fc.option(component) });
  const rule = fc.record({
    owner: fc.constantFrom(
      '',
      '#t0',
      '#t1',
      '#t2',
      '#t3',
      '#t4',
      '#r',
      '#r2',
      '#s',
      '#s #plain',
      '#s #numbered',
    ),
    target: fc.constantFrom('.A', '.B', '#p', '#q'),
    field: fc.constantFrom('x', 'y'),
  });
  const templates = fc.array(template, { minLength: 5, maxLength: 5 });
  let styledFields = 0;

  const property = fc.property(
    templates,
    fc.array(rule, { maxLength: 30, size: 'max' }),
    (drawn, drawnRules) => {
      const rules = drawnRules.filter(({ owner, target }) => owner || target[0] === '.');
      const parentsOf = (n) => (n === 0 ? [] : drawn[n].parents.map((parent) => parent % n));
      const elements = drawn.map(({ own }, n) => {
        const child = own ? `<component class="${own.name}" id="${own.id ?? ''}"/>` : '';
        return `<template id="t${n}" extends="${parentsOf(n).map((p) => `t${p}`)}">${child}</template>`;
      });
      const css = rules.map(
        ({ owner, target, field }, at) => `${owner && `${owner}~`}${target} { ${field}: ${at + 1} }`,
      );
      const { spawner } = setUp(classes);
      spawner.random = () => 0.9;
      spawner.load(
        `<e><stylesheet>${css.slice(0, 10).join('')}</stylesheet>${elements.reverse().join('')}
        <random id="r" useTemplate="t4" suffixCount="2"/>
        <select id="s"><option id="plain" useTemplate="t3"/><option id="numbered" useRandom="r"/></select></e>`,
        { css: css.slice(10).join(''), onWarning: () => {} },
      );

      const lineOf = (n) => [...new Set([...parentsOf(n).flatMap(lineOf), n])];
      const compare = (entity, n, nearer) => {
        const components = new Map();
        for (const { own } of lineOf(n).map((each) => drawn[each])) {
          if (!own) continue;
          for (const [name, id] of components) if (id && id === own.id) components.delete(name);
          components.set(own.name, own.id);
        }
        for (const [name, type] of Object.entries(classes)) {
          const expected = components.has(name) ? { x: 0, y: 0 } : undefined;
          for (const id of expected ? ['', ...lineOf(n).map((each) => `#t${each}`), ...nearer] : []) {
            for (const wanted of [`.${name}`, `#${components.get(name)}`]) {
              rules.forEach(({ owner, target, field }, at) => {
                if (owner === id && target === wanted) expected[field] = at + 1;
              });
            }
          }
          if (expected?.x) styledFields++;
          expect(entity.get(type)).toEqual(expected);
        }
      };
      for (let n = 0; n < 5; n++) compare(spawner.spawn(`t${n}`), n, []);
      compare(spawner.spawn('r1'), 4, ['#r']);
      compare(spawner.spawn('r'), 4, ['#r', '#r2']);
      compare(spawner.spawn('s', {}, { option: 'plain' }), 3, ['#s', '#s #plain']);
      compare(spawner.spawn('s'), 4, ['#r', '#r2', '#s', '#s #numbered']);
    },
  );
  fc.assert(property, { seed: 7, numRuns: 200 });
  expect(styledFields).toBeGreaterThan(500);
});

it('a damaged file loads whole, or gives a DefinitionError and changes nothing', () => {
  const [units, city, css] = ['units.xml', 'city.xml', 'city.css'].map((name) =>
    readFileSync(new URL(`fixtures/${name}`, import.meta.url)),
  );
  const scraps = [
    ...'<>/"\'&;:{}()[]#.~,@\\*! \n0é',
    '/*',
    '//',
    ']]>',
    '<!--',
    '####',
    'Bus',
    'url(',
    '&#0;',
  ];
  const edit = fc.record({
    at: fc.nat(),
    cut: fc.oneof(fc.nat(2), fc.nat(60)),
    insert: fc.oneof(
      fc.constantFrom('', ...scraps).map((text) => Buffer.from(text)),
      fc.uint8Array({ maxLength: 1 }),
    ),
  });
  const damage = (bytes, edits) =>
    edits.reduce((rest, { at, cut, insert }) => {
      const start = at % (rest.length + 1);
      return Buffer.concat([rest.subarray(0, start), insert, rest.subarray(start + cut)]);
    }, bytes);
  const { spawner } = setUp({
    'city.parts.Paint': Sprite,
    'city.parts.Hull': Health,
    'city.things.Vehicle': class extends Entity {},
  });
  const outcomes = { loaded: 0, refused: 0 };

  const edits = fc.array(edit, { minLength: 1, maxLength: 3 });
  const property = fc.property(fc.constantFrom('units', 'city', 'css'), edits, (which, edits) => {
    spawner.load('<e><template id="Old"/></e>');
    const before = spawner.toTypes();
    try {
      if (which === 'units') spawner.load(damage(units, edits));
      else if (which === 'city') spawner.load(damage(city, edits), { css });
      else spawner.load(city, { css: damage(css, edits) });
    } catch (error) {
      if (!(error instanceof DefinitionError)) throw error;
      outcomes.refused++;
      expect(error.problems.map(({ line, column }) => line >= 1 && column >= 1)).not.toContain(false);
      return void expect(spawner.toTypes()).toBe(before);
    }
    outcomes.loaded++;
    expect(() => spawner.spawn('Old')).toThrow();
    for (const [, id] of spawner.toTypes().matchAll(/^ +(".*"): /gm)) spawner.spawn(JSON.parse(id));
  });
  fc.assert(property, { seed: 7, numRuns: 1000 });
  expect(Math.min(outcomes.loaded, outcomes.refused)).toBeGreaterThan(25);
});
