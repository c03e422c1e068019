import { describe, expect, it } from '@jest/globals';
import { DefinitionError } from 'rxlegs/entities';
import { Health, placeOf, Position, problemsOf, setUp, thrownBy } from './support/game.js';

const TANK = '<template id="Tank"><component class="Health" id="hp"/></template>';
const mistakes = (xml, options?) => problemsOf(() => setUp().spawner.load(xml, options));

describe('a file with mistakes', () => {
  const xml = `<entities>
  <stylesheet><![CDATA[
    // 🚀 it's fine
    .Health { max: 10; regen-rte: 1; shielded: ture }
    #Tank~.Health, #Tnak~.Health { max: 80 }
    #Tank~#body { color: #2a6f4e }
  ]]></stylesheet>
  <base id="Visible"><component class="Sprite" id="body"/></base>
  <template id="Tank" extends="Visible"><component class="Helth"/></template>
  <template id="Drone" extends="Visibel"/>
</entities>`;

  it('gives one error with each of them, at its place, with a suggestion', () => {
    const error = thrownBy(() => setUp().spawner.load(xml, { fileName: 'units.xml' }));
    expect(error).toBeInstanceOf(DefinitionError);
    expect(
      error.problems.map(({ file, line, column, suggestion }) => [file, line, column, suggestion]),
    ).toEqual([
      ['units.xml', 4, 24, 'regenRate'],
      ['units.xml', 4, 38, 'true'],
      ['units.xml', 5, 20, 'Tank'],
      ['units.xml', 9, 41, 'Health'],
      ['units.xml', 10, 3, 'Visible'],
    ]);
    expect(error.message).toContain(
      "- units.xml:4:24 Unknown property 'regen-rte' of Health. Did you mean 'regenRate'?",
    );
  });

  it("lists those of a separate stylesheet last, under that file's name", () => {
    const problems = mistakes(xml, { css: '\n .Sprit {}', cssFileName: 'skin.css' });
    expect(problems).toHaveLength(6);
    expect(problems[5]).toMatchObject({ file: 'skin.css', line: 2, column: 2, suggestion: 'Sprite' });
  });

  it('places them past references, comments and several CDATA sections', () => {
    const text = `<e>${TANK}<stylesheet>/* &lt;&#x1F680;&#10; */ .Health { aaa: 1; <!-- x
      --> bbb: 1; <![CDATA[ccc: 1;]]> /*&amp;*/ddd: 1 }</stylesheet></e>`;
    expect(mistakes(text)).toMatchObject(['aaa', 'bbb', 'ccc', 'ddd'].map((name) => placeOf(text, name)));
  });

  it('reports a declaration once, however many templates and selectors it reaches', () => {
    const text = `<e>${TANK}<template id="B" extends="Tank"/></e>`;
    expect(mistakes(text, { css: '.Health, #B~#hp { max: x; mox: 1 } #Tank~#hp { max: 1 }' })).toHaveLength(
      2,
    );
  });

  it('sends unmatched selectors and properties to onWarning, and only those', () => {
    const { spawner } = setUp();
    const warnings = [];
    const load = (css) => spawner.load(`<e>${TANK}</e>`, { css, onWarning: (each) => warnings.push(each) });
    load('#Tnak~#hp {} #Tank~#pp {} .Helth {} .Health { mxa: 1; max: 2 }');
    expect(warnings.map(({ suggestion }) => suggestion)).toEqual(['Tank', 'hp', 'Health', 'max']);
    expect(spawner.spawn('Tank').get(Health).max).toBe(2);
    expect(problemsOf(() => load('.Health { mxa: 1; max: x }'))).toHaveLength(1);
  });
});

describe('one mistake is one problem', () => {
  // The mistake starts at ^.
  const check = (marked, load, message, suggestion) => {
    const problems = load(marked.replace('^', ''));
    expect(problems).toMatchObject([{ ...placeOf(marked, '^'), message: expect.stringContaining(message) }]);
    expect(problems[0].suggestion).toBe(suggestion);
  };

  it.each([
    ['<template id="🚀">^</base>', 'Bad XML: Missing end tag for element template.'],
    ['<base id="^&nbsp;"/>', "Named entity isn't defined"],
    ['^<tempalte id="A"/><template id="B" extends="A"/>', "cannot hold 'tempalte'", 'template'],
    ['^<template id="A" extend="Tank"/>', "no attribute 'extend'", 'extends'],
    ['^<random id="A" usetemplate="Tank" suffixCount="1"/>', "no attribute 'usetemplate'", 'useTemplate'],
    ['<template id="A"> ^component class="Health"/></template>', 'cannot hold the text'],
    ['^<template/>', "needs the attribute 'id'"],
    ['^<template id="Big Tank"/>', 'cannot hold a space'],
    ['<base id="A">^<component/></base>', "needs the attribute 'class'"],
    ['<base id="A"><component>^<class/></component></base>', '<class> is empty'],
    ['<base id="A"><component>^<class>sprite</class></component></base>', 'Unknown class', 'Sprite'],
    ['<base id="A">^<component class="Sprite" rules="Drawble"/></base>', 'Unknown class', 'Drawable'],
    ['<base id="A">^<component class="game.Sprite"/></base>', 'Unknown class', 'Sprite'],
    ['<base id="A">^<component class="toString"/></base>', 'Unknown class'],
    ['<base id="A">^<component class="Drawable"/></base>', 'not a component class'],
    ['<base id="A">^<component class="Sprite Model"/></base>', 'only one class'],
    ['<base id="A">^<class>Health</class></base>', 'not a class that extends Entity'],
    ['\n^<base id="Tank"/>', "Duplicate id 'Tank': it is first used on line 1."],
    ['<base id="A"><component class="Model" id="x"/>^<component class="Sprite" id="x"/></base>', 'Duplicate'],
    ['<select id="S" useTemplate="Tank"><option id="x"/>^<option id="x"/></select>', 'Duplicate'],
    ['<base id="b2"/>^<random id="b" useTemplate="Tank" suffixCount="2"/>', "Duplicate id 'b2'"],
    ['^<base id="A" extends="A"/>', 'cycle: A → A'],
    ['<base id="In" extends="B"/>^<base id="A" extends="B"/><base id="B" extends="A"/>', 'cycle: A → B → A'],
    ['<base id="A"/>^<random id="R" useTemplate="A" suffixCount="1"/>', "'A' is a base, but a template"],
    ['^<random id="R" useTemplate="Tank" suffixCount="0"/>', 'whole number'],
    ['^<random id="R" useTemplate="Tank" suffixCount="1000000000"/>', 'limit of 100000'],
    ['^<select id="S"/>', 'at least one <option>'],
    ['<select id="S">^<option/></select>', 'needs useTemplate or useRandom'],
    ['<select id="S">^<option useRandom="Tank"/></select>', "'Tank' is a template, but a random"],
    ['^<select id="S" useTemplate="Tnk"><option/><option/></select>', "Unknown id 'Tnk'", 'Tank'],
  ])('%s', (...[marked, message, suggestion]) => {
    check(`<e>${TANK}${marked}</e>`, mistakes, message, suggestion);
  });

  it.each([
    ['^.Health { max: 1', "no closing '}'"],
    ['^.Health { max: 1;\n.Sprite { color: 1 }', "no closing '}'"],
    ['^.Health { max: 1\n.Sprite { color: 1 }', "no closing '}'"],
    ['^.Health max: 1; regen-rate: 1 }', 'outside a rule'],
    ['.Health {} ^}', 'closes no rule'],
    ['.Health { ^max 1; regen-rate: 1 }', 'not a declaration'],
    ['.Sprite { ^label: a\n color: 1 }', "';' is missing"],
    ['.Health { ^max: 1 !important }', '!important'],
    [".Sprite { label: it^'s;\n color: 1 }", 'quote is never closed'],
    ['.Sprite { label: url^(a }', 'parenthesis is never closed'],
    ['.Health {} ^/* open', 'comment is never closed'],
    ['^@import "other.css"; .Health {}', 'At-rules'],
    ['^@media print { .Health { max: x } }', 'At-rules'],
    ['^#Tank .Health {}', 'not a selector', '#Tank~.Health'],
    ['^#Tank {}', 'not a selector'],
    ['^.game.Health {}', 'last part'],
    ['^.Health:hover {}', 'not a selector'],
    ['^[id=Tank]~.Health {}', 'not a selector'],
    ['^.Drawable {}', 'Unknown class'],
    ['^#Tank~.Sprite {}', "The template 'Tank' has no component of class 'Sprite'"],
    ['^#S~#ph {}', "The select 'S' has no component with the id 'ph'", 'hp'],
    ['^#S #ligt~#hp {}', "The select 'S' has no option 'ligt'", 'light'],
    ['^#Tank #light~#hp {}', 'has no option'],
    ['^#bus3~#hp {}', 'go from 1 to 2', 'bus'],
    ['.Health { ^max: x } #Tank~#hp { max: 1 }', 'not a number'],
    ['.Sprite { ^offsets: 1 x }', "'x' is not a number"],
    ['.Sprite { ^label: ; }', 'value is missing'],
  ])('%s', (...[marked, message, suggestion]) => {
    const xml = `<e>${TANK}<random id="bus" useTemplate="Tank" suffixCount="2"/>
      <select id="S"><option id="light" useRandom="bus"/></select></e>`;
    check(marked, (css) => mistakes(xml, { css }), message, suggestion);
  });
});

describe('limits', () => {
  it('refuses more than 16 MiB, as text, bytes or a stylesheet', () => {
    const refusal = (file) => [{ file, message: expect.stringContaining('16 MiB') }];
    expect(mistakes(new Uint8Array(2 ** 24 + 1))).toMatchObject(refusal('entities.xml'));
    expect(mistakes('<e/>', { css: 'é'.repeat(2 ** 23 + 1) })).toMatchObject(refusal('entities.css'));
  });

  it('refuses more than 256 nested elements, and counts only elements', () => {
    const nested = (depth) => mistakes(`${'<a b="/>">'.repeat(depth)}${'</a>'.repeat(depth)}`)[0];
    expect(nested(256).message).not.toContain('256');
    expect(nested(100_000)).toMatchObject({ column: 2561, message: expect.stringContaining('limit of 256') });

    const tags = '<a>'.repeat(300);
    const flat = `<e><!-- ${tags} --><stylesheet><![CDATA[/* ${tags} */]]></stylesheet>${'<settings/>'.repeat(300)}</e>`;
    expect(() => setUp().spawner.load(flat)).not.toThrow();
  });

  it('bounds the ancestry of a template with several parents', () => {
    const chain = Array.from({ length: 3000 }, (_, n) => `<base id="c${n + 1}" extends="Tank c${n}"/>`);
    expect(mistakes(`<e>${TANK}<base id="c0"/>${chain.join('')}</e>`)).toMatchObject([
      { message: expect.stringContaining('limit of 2000') },
    ]);
  });

  it('expands no entity that a doctype declares', () => {
    const own = new URL('fixtures/city.css', import.meta.url);
    const xml = `<!DOCTYPE e [<!ENTITY css SYSTEM "${own}">]><e><stylesheet>&css;</stylesheet></e>`;
    expect(mistakes(xml)).toMatchObject([{ message: "Bad XML: Named entity isn't defined: &css;." }]);
  });
});

it('a missing sibling is to be listed in the template, say both a spawn and verify', () => {
  class Motion {
    static inject = [Position];
  }
  const { context, spawner } = setUp({ Motion });
  spawner.load('<e><template id="Tank"><component class="Motion"/></template></e>');
  const advice = /Nothing is mapped for Position .*If it is a component, list it in the template/;
  expect(() => spawner.spawn('Tank')).toThrow(advice);
  expect(() => context.verify()).toThrow(advice);
});
