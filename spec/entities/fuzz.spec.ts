// For a long run: FUZZ_SECONDS=300 npm test -- spec/entities/fuzz --testTimeout=400000
import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { DefinitionError, Entity } from 'rxlegs/entities';
import { fuzz, mutated } from '../rest/support/mutations.js';
import { Health, setUp, Sprite } from './support/game.js';

const [units, city, cityCss] = ['units.xml', 'city.xml', 'city.css'].map((name) =>
  readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8'),
);

function loadsOrIsRefused(files: fc.Arbitrary<{ xml: string | Buffer; css?: string }>) {
  const { spawner, entityMap } = setUp({
    'city.parts.Paint': Sprite,
    'city.parts.Hull': Health,
    'city.things.Vehicle': class extends Entity {},
  });
  const outcomes = { loaded: 0, refused: 0 };
  fuzz(
    fc.property(files, ({ xml, css }) => {
      try {
        spawner.load(xml, { css });
      } catch (error) {
        if (!(error instanceof DefinitionError)) throw error;
        outcomes.refused++;
        return error.problems.every(
          ({ line, column, message }) => line >= 1 && column >= 1 && message !== '',
        );
      }
      outcomes.loaded++;
      for (const [, id] of [...spawner.toTypes().matchAll(/^ +(".*"): /gm)].slice(0, 20)) {
        entityMap.removeEntity(spawner.spawn(JSON.parse(id)));
      }
    }),
  );
  expect(Math.min(outcomes.loaded, outcomes.refused)).toBeGreaterThan(20);
}

describe('a mutated file loads and spawns, or gives a DefinitionError', () => {
  it('whatever becomes of its values and comments', () => {
    const samples = [
      cityCss,
      '@charset "utf-8"; .Paint { frames: ["gem", \'k\\\'ey\']; offsets: [1, -2.5e3, 0xff]; color: #f80 }',
      '.Paint {\n  label: art//box.png; // a note\n  frames: art/**/*.png glob(a/*) /* b */ https://x.test/*\n}',
      '.Hull { max: 10//old;\n; shielded: TRUE; regen-rate: .5/*a*/ }',
    ];
    const tokens = [
      ...'{}();:,[]"\'\\/*@! \n',
      '//',
      '/*',
      '*/',
      '://',
      '####',
      'url(',
      'label:',
      '!important',
    ];
    loadsOrIsRefused(mutated(samples, tokens).map((css) => ({ xml: city, css })));
  });

  it('whatever becomes of its selectors', () => {
    const samples = ['.Hull', '#Bus~.Hull, #bus3 ~ .Hull', '#traffic #line~.Hull', '#\\42 us ~ .H\\ull'];
    const tokens = [...'.#~>+*|,:()[]\\ \n"', '\\0', '\\110000 ', '\\d800', '||', ':not(', '#paint', '/**/'];
    loadsOrIsRefused(mutated(samples, tokens).map((text) => ({ xml: city, css: `${text} { max: 1 }` })));
  });

  it('whatever becomes of its doctype and elements', () => {
    const doctype = `<!DOCTYPE e PUBLIC "a" 'b' [<!-- ]> --><!ENTITY kg "]>"><!ENTITY % p 'x'> %p; <?pi ?>
      <!ELEMENT e (base|template)*><!ATTLIST template id ID #REQUIRED extends (B|C) #FIXED "B">]>
      <e><base id="B"/><template id="T"/></e>`;
    const tokens = [...'<>[]()"\'&%;!?-= \n', ']>', '<!--', '-->', '<![CDATA[', '&kg;', '&#0;', '__proto__'];
    loadsOrIsRefused(
      mutated([doctype, doctype, units, city], tokens).map((text) => ({ xml: Buffer.from(text) })),
    );
  });
});
