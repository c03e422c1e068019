import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { DefinitionError } from 'rxlegs/entities';
import { loaded, problemsOf, setUp, Sprite } from './support/game.js';

const BOX = '<template id="Box"><component class="Sprite"/></template>';
const styled = (body) => loaded(BOX, `.Sprite {\n${body}\n}`).spawn('Box').get(Sprite);

describe('a list', () => {
  it.each([
    ['frames: ["gem", "key"]', { frames: ['gem', 'key'] }],
    ["frames: [ 'a b',\n c, ]", { frames: ['a b', 'c'] }],
    ['frames: ["[a]", "b,c"]', { frames: ['[a]', 'b,c'] }],
    ['frames: []', { frames: [] }],
    ['offsets: [1, -2.5]', { offsets: [1, -2.5] }],
  ])('may be in square brackets: %j', (body, expected) => {
    expect(styled(body)).toMatchObject(expected);
  });

  it('keeps brackets that belong to its items, as a string keeps all', () => {
    expect(styled('frames: [a] [b] c[0]').frames).toEqual(['[a]', '[b]', 'c[0]']);
    expect(styled('label: [a, b]').label).toBe('[a, b]');
  });

  it.each(['[[a], [b]]', '["a", "b"', '"a", "b"]'])('is refused as %s', (value) => {
    expect(problemsOf(() => styled(`frames: ${value}`))).toMatchObject([
      { line: 2, message: expect.stringContaining('not one flat list') },
    ]);
  });

  it('is split at every comma, and curly quotes are text', () => {
    expect(styled('offsets: 01,02,03 1,000').offsets).toEqual([1, 2, 3, 1, 0]);
    expect(styled('frames: ‘tis “a b”').frames).toEqual(['‘tis', '“a', 'b”']);
    expect(styled('offsets: 0,0 10,0.5, 05,0xf').offsets).toEqual([0, 0, 10, 0.5, 5, 15]);
    expect(styled('frames: 1,01 “hi” "“a b”" it’s').frames).toEqual(['1', '01', '“hi”', '“a b”', 'it’s']);
    expect(styled('label: “Big tank”').label).toBe('“Big tank”');
  });
});

it('no-break spaces, as pasted from a web page, are spaces', () => {
  const css = '#Box ~ .Sprite { color: 5; offsets: 1 2 }'.replaceAll(' ', '\u00a0');
  expect(loaded(BOX, css).spawn('Box').get(Sprite)).toMatchObject({ color: 5, offsets: [1, 2] });
});

describe('a comment mark', () => {
  const paths = [
    'art//box.png',
    '//cdn.test/box.png',
    'art/*.png',
    'art/**/box.png',
    'https://x.test/*.png',
    'see https://x.test/a',
    'glob(art/*.png)',
    'glob( /* )',
    'url(//x.test/a)',
  ];

  it.each(paths)('is part of the value %s, wherever that stands', (label) => {
    for (const rest of ['', ';', '; // a note', ' /* a note */']) {
      expect(styled(`label: ${label}${rest}`).label).toBe(label);
    }
    expect(styled(`label: ${label}; color: 1; /* a note */ offsets: 2`)).toMatchObject({
      label,
      color: 1,
      offsets: [2],
    });
  });

  it.each(['maps/level*/a.png', '**/a.png', 'maps/level*/', '"maps/*/a.png"'])(
    'in one glob is not closed by a later one, %s',
    (glob) => {
      const expected = { label: 'art/*.png', color: 1, frames: [glob.replaceAll('"', '')] };
      for (const between of [';\n', '} .Sprite {']) {
        const body = ['label: art/*.png', 'color: 1', `frames: ${glob}`].join(between);
        expect(styled(body)).toMatchObject(expected);
      }
    },
  );

  it.each([
    'label: hi // old.png;',
    'label: hi//note',
    'label: hi//was: ho;',
    'label: hi// note;',
    'label: "hi"//old.png;',
    'label: hi;//color:1;',
    'label: hi/*old*/;',
    'label: hi/*; color: 1*/;',
    'label: // old.png\n hi',
    'label: hi; color: 0//1;',
  ])('starts a comment in %j', (body) => {
    expect(styled(body)).toMatchObject({ label: 'hi', color: 0 });
  });
});

it.each([
  "label: it's; color: 1; frames: Bob's;",
  'label: :-(; color: 1; frames: :-);',
  'label:\ncolor: 1;',
  'label: 坦克；color: 1;',
])('a value that would swallow the next declaration is refused: %j', (body) => {
  expect(problemsOf(() => styled(body))).toMatchObject([
    { line: 2, message: expect.stringContaining("'label' runs on into 'color'") },
  ]);
});

it('a Windows folder keeps its last backslash, and gains no semicolon', () => {
  expect(styled('label: art\\;\nframes: maps\\;')).toMatchObject({ label: 'art\\', frames: ['maps\\'] });
});

describe('random values', () => {
  const pieces = [...'ab1.é-#@!,;:{}()[]"\'\\/* ', '//', '/*', '*/', 'art', '.png', 'https://', 'url('];
  const text = fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 6 }).map((it) => it.join(''));
  const pair = fc.tuple(text, text).filter((values) => values.every((value) => !value.includes('####')));
  const layout = fc.record({ gap: fc.constantFrom('', ' ', '\n'), end: fc.constantFrom('', '\n') });
  const options = { seed: Number(process.env.SEED ?? 19), numRuns: Number(process.env.RUNS ?? 3000) };

  class Sign {
    first = '';
    between = 0;
    last = '';
    after = 0;
  }
  const { spawner, entityMap } = setUp({ Sign });

  function readBack([first, last], { gap, end }) {
    const css = `.Sign {first: ${first};${gap}between: 1;${gap}last: ${last};${end}}\n.Sign { after: 2 }`;
    spawner.load('<e><template id="T"><component class="Sign"/></template></e>', { css });
    const entity = spawner.spawn('T');
    entityMap.removeEntity(entity);
    return { ...entity.get(Sign) };
  }

  it('in quotes come back exactly', () => {
    const property = fc.property(pair, layout, fc.constantFrom('"', "'"), (values, layout, mark) => {
      const quoted = values.map((value) => mark + value.replace(/["'\\]/g, '\\$&') + mark);
      expect(readBack(quoted, layout)).toEqual({ first: values[0], between: 1, last: values[1], after: 2 });
    });
    fc.assert(property, { ...options, numRuns: options.numRuns / 4 });
  });

  it('without quotes come back whole, with every declaration around them, or give a DefinitionError', () => {
    // What a writer can only mean as the end of the value, a comment or a quoted string.
    const isSyntax = (value) =>
      /[;}]|(?:^|[\s"'])\/[/*]|\/[/*](?:\s|$)|\/\*.*\*\/|^\s*(["']).*\1\s*$/.test(value);
    const outcomes = { whole: 0, refused: 0 };
    // A string or a comment that opens in one value and closes in the other is well formed too,
    // unless the comment would close in the middle of a word.
    const spans = ([first, last]) =>
      /(?:^|[\s,([:])(["']).*\n.*\1|\/\*.*\n(?:(?!\/\*).)*\*\/(?!\S)/.test(`${first}\n${last}`);
    const bare = pair.filter((values) => !values.some(isSyntax) && !spans(values));
    const property = fc.property(bare, layout, (values, layout) => {
      try {
        const [first, last] = values.map((value) => value.trim());
        expect(readBack(values, layout)).toEqual({ first, between: 1, last, after: 2 });
        outcomes.whole++;
      } catch (error) {
        if (!(error instanceof DefinitionError)) throw error;
        outcomes.refused++;
      }
    });
    fc.assert(property, options);
    expect(Math.min(outcomes.whole, outcomes.refused)).toBeGreaterThan(options.numRuns / 10);
  });
});
