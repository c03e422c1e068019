import { expect, it } from '@jest/globals';
import { Health, placeOf, Position, problemsOf, setUp } from './support/game.js';

const BODY = `<e>
  <base id="Solid" extends=""><component class="Position"/></base>
  <template id="Tank"><component class="Health"/></template>
  <template id="Ghost" extends=""/>
</e>`;

function load(declarations, body = BODY) {
  const { spawner } = setUp();
  spawner.load(`<?xml version="1.0"?><!-- units --><!DOCTYPE e [${declarations}]>${body}`);
  return spawner;
}

it.each(['<!-- ends at ]> -->', '<!ENTITY end "]>">', "<!ATTLIST e note CDATA ']>'>", '<?note ]> ?>'])(
  'a doctype may hold %s',
  (declaration) => {
    expect(load(declaration).spawn('Tank').get(Health)).toBeDefined();
  },
);

it('an element takes the default of an attribute that it leaves out', () => {
  const spawner = load('<!ATTLIST template id ID #REQUIRED extends CDATA "So&#108;id">');
  expect(spawner.spawn('Tank').get(Position)).toBeDefined();
  expect(spawner.spawn('Ghost').get(Position)).toBeUndefined();
});

it('the first declaration of an attribute stands, and a fixed or listed default counts', () => {
  const has = (declarations) => load(declarations).spawn('Tank').get(Position) !== undefined;
  expect(has('<!ATTLIST template extends CDATA #IMPLIED><!ATTLIST template extends CDATA "Solid">')).toBe(
    false,
  );
  expect(has('<!ATTLIST template extends CDATA #FIXED "Solid">')).toBe(true);
  expect(has('<!ATTLIST template extends (Solid | Soft) "Solid">')).toBe(true);
  expect(has('<!-- <!ATTLIST template extends CDATA "Solid"> -->')).toBe(false);
});

it('a default for an attribute that the format lacks is no mistake', () => {
  expect(load('<!ATTLIST template author CDATA "me">').spawn('Tank').get(Health)).toBeDefined();
});

it.each([
  ['<!ENTITY kg "40">', '<e><stylesheet>.Health { max: &kg; }</stylesheet></e>', '&kg;'],
  ['<!ENTITY up "Solid"><!ATTLIST template extends CDATA "&up;">', BODY, '&up;'],
  [`<!ENTITY % all "<!ATTLIST template extends CDATA 'Solid'>"> %all;`, BODY, '%all;'],
])('using the entity of %s says that it is not expanded', (declarations, body, reference) => {
  expect(problemsOf(() => load(declarations, body))).toMatchObject([
    { message: expect.stringContaining(`${reference} is declared, but declared entities are not expanded`) },
  ]);
});

it('a mistake after a doctype keeps its place', () => {
  const xml = '<!DOCTYPE e [\n<!-- 🚀 ]> -->\n]>\n<e>&kg;</e>';
  expect(problemsOf(() => setUp().spawner.load(xml))).toMatchObject([
    { ...placeOf(xml, '&kg;'), message: expect.stringContaining("isn't defined") },
  ]);
});
