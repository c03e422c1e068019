// Users store files in this format, so these fixtures must load to these values in every release.
import { describe, expect, it } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { Entity } from 'rxlegs/entities';
import { Drawable, Health, placeOf, Position, problemsOf, setUp, Sprite } from './support/game.js';

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const units = fixture('units.xml').toString();

function expectUnits(content) {
  const { spawner } = setUp();
  spawner.load(content);
  const tank = spawner.spawn('Tank');
  expect({ ...tank.get(Health) }).toEqual({ max: 80, regenRate: 0.5, shielded: true });
  expect({ ...tank.get(Drawable) }).toEqual({
    color: 0x2a6f4e,
    label: 'Café – tank',
    frames: ['idle', 'drive'],
    offsets: [1, -2.5],
  });
  expect(spawner.spawn('Drone').get(Sprite).color).toBe(0);
}

describe('stored files', () => {
  it('units.xml loads', () => expectUnits(fixture('units.xml')));

  it('city.xml loads with city.css', () => {
    class Vehicle extends Entity {
      static components = [Position];
    }
    const { spawner } = setUp({
      'city.parts.Paint': Sprite,
      'city.parts::Hull': Health,
      'city.things.Vehicle': Vehicle,
    });
    spawner.load(fixture('city.xml'), { css: fixture('city.css') });
    spawner.random = () => 0.5;
    const read = (id, option?) => {
      const entity = spawner.spawn(id, undefined, { option });
      expect(entity).toBeInstanceOf(Vehicle);
      expect(entity.get(Position)).toBeInstanceOf(Position);
      const { label, color, frames } = entity.get(Drawable);
      return [entity.get(Health).max, label, color, frames];
    };
    const frames = (number) => [`url(https://example.com/bus${number}.png)`, 'door open'];

    expect(read('Bus')).toEqual([6, 'Fish & chips', 0, []]);
    expect(read('bus')).toEqual([6, 'Line 2', 0, frames(2)]);
    expect(read('bus3')).toEqual([6, 'Line 3', 0xff0000, frames(3)]);
    expect(read('traffic', 'plain')).toEqual([7, 'Fish & chips', 0, []]);
    expect(read('traffic')).toEqual([8, 'Line 2', 0, frames(2)]);
  });
});

describe('a file as editors save it', () => {
  const utf16 = (text) => Buffer.from(text.replace('UTF-8', 'UTF-16'), 'utf16le');
  const cp1252 = (text) => Buffer.from(text.replace('–', '\x96'), 'latin1');

  it.each([
    ['as text', units],
    ['as an ArrayBuffer', new Uint8Array(Buffer.from(units)).buffer],
    ['with a byte-order mark', Buffer.from(`\ufeff${units}`)],
    ['as text with a byte-order mark', `\ufeff${units}`],
    ['as UTF-16 LE', utf16(`\ufeff${units}`)],
    ['as UTF-16 BE', utf16(`\ufeff${units}`).swap16()],
    ['as UTF-16 with no mark', utf16(units)],
    ['as UTF-8 under a stale UTF-16 declaration', Buffer.from(units.replace('UTF-8', 'UTF-16'))],
    ['as UTF-8 under a stale Latin declaration', Buffer.from(units.replace('UTF-8', 'ISO-8859-1'))],
    ['in a declared legacy encoding', cp1252(units.replace('UTF-8', 'windows-1252'))],
    ['with CRLF', units.replaceAll('\n', '\r\n')],
    ['with CR', units.replaceAll('\n', '\r')],
    ['with a blank line before the declaration', `\n  ${units}`],
    [
      'with commas in lists',
      units.replace('idle drive', 'idle, drive').replace('"Visible"/', '"Visible, "/'),
    ],
  ])('loads the same %s', (_, content) => expectUnits(content));

  it('reads a stylesheet in the encoding of its @charset', () => {
    const { spawner } = setUp();
    spawner.load(units, { css: cp1252('@charset "windows-1252";\n#Drone~#body { label: é – }') });
    expect(spawner.spawn('Drone').get(Sprite).label).toBe('é –');
  });

  it.each([
    ['an undeclared legacy encoding', cp1252(units), /not valid UTF-8.*Save it as UTF-8/, 6],
    ['an unsupported encoding', Buffer.from(units.replace('UTF-8', 'klingon')), /unsupported.*klingon/, 1],
    ['legacy bytes that were read as UTF-8', cp1252(units).toString(), /wrong encoding.*bytes/, 6],
    ['UTF-16 that was read as UTF-8', utf16(units).toString(), /wrong encoding.*bytes/, 1],
    ['a path', 'units.xml', /not its path/, 1],
    ['an empty file', new Uint8Array(), /empty/, 1],
  ])('names the cause for %s', (_, content, message, line) => {
    expect(problemsOf(() => setUp().spawner.load(content))).toMatchObject([
      { line, message: expect.stringMatching(message) },
    ]);
  });

  it('has its mistakes at the same places with CRLF and blank lines in front', () => {
    const text = `\n\n${units.replace('regen-rate', 'regen-rat')}`;
    const problems = problemsOf(() => setUp().spawner.load(utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`)));
    expect(problems).toMatchObject([placeOf(text, 'regen-rat')]);
  });
});
