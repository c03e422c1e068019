import { describe, expect, it } from '@jest/globals';
import { conformsTo, inPackage, PackageMatcher, TypeMatcher } from 'rxlegs/views';
import { Craft, Flies, logging, Rocket, setUpViews, Ship } from './support/set-up.js';

const matching = (matcher, types) =>
  types
    .filter((type) => matcher.matches(new type()))
    .map(({ name }) => name)
    .join(' ');

describe('a TypeMatcher', () => {
  class Yacht extends Ship {}

  it.each([
    ['allOf', new TypeMatcher().allOf(Craft, Flies), 'Ship Yacht'],
    ['anyOf', new TypeMatcher().anyOf([Yacht, Rocket]), 'Yacht Rocket'],
    ['noneOf', new TypeMatcher().noneOf(Flies), 'Craft Rocket Date'],
    ['all three', new TypeMatcher().allOf(Craft).anyOf(Flies, Date).noneOf(Yacht), 'Ship'],
    ['no condition', new TypeMatcher(), ''],
  ])('matches by %s', (_, matcher, expected) => {
    expect(matching(matcher, [Craft, Ship, Yacht, Rocket, Date])).toBe(expected);
  });

  it.each([
    ['lock', (matcher) => matcher.lock()],
    ['matching', (matcher) => matcher.matches(null)],
    ['mapping', (matcher) => setUpViews().mediators.mapMatcher(matcher)],
  ])('is locked by %s, and its clone is not', (_, use) => {
    const matcher = new TypeMatcher().anyOf(Ship);
    use(matcher);
    for (const change of ['allOf', 'anyOf', 'noneOf'])
      expect(() => matcher[change](Rocket)).toThrow('used or locked');
    expect(matching(matcher.clone().anyOf(Rocket), [Ship, Rocket])).toBe('Ship Rocket');
    expect(matching(matcher, [Ship, Rocket])).toBe('Ship');
  });

  it('reaches, by an interface, a class that is loaded after the mapping', () => {
    const { mediators, log } = setUpViews();
    mediators.map(Flies).toMediator(logging('A', log));
    class Kite {}
    conformsTo(Flies)(Kite);
    mediators.mediate(new Kite());
    expect(log).toEqual(['+A']);
  });

  it('takes only classes and tokens', () => {
    expect(() => new TypeMatcher().anyOf(Ship, 'Rocket')).toThrow(
      "anyOf() expects a class or a token, but got 'Rocket'",
    );
    expect(() => conformsTo(Ship)).toThrow('@conformsTo() expects a token');
  });
});

describe('a PackageMatcher', () => {
  @inPackage('game')
  class Hero {}
  @inPackage('game.enemies')
  class Drone extends Hero {}
  class Swarm extends Drone {}
  @inPackage('gamepad')
  class Stick {}

  it.each([
    ['require', new PackageMatcher().require('game'), 'Hero Drone Swarm'],
    ['anyOf', new PackageMatcher().anyOf('game.enemies', 'gamepad'), 'Drone Swarm Stick'],
    ['allOf', new PackageMatcher().allOf(['game', 'game.enemies']), 'Drone Swarm'],
    ['noneOf', new PackageMatcher().noneOf('game'), 'Stick Date'],
    ['several', new PackageMatcher().require('game').noneOf('game.enemies'), 'Hero'],
  ])('matches by %s', (_, matcher, expected) => {
    expect(matching(matcher, [Hero, Drone, Swarm, Stick, Date])).toBe(expected);
  });

  it('names the same mapping as an equal one', () => {
    const { mediators, log } = setUpViews();
    mediators.mapMatcher(new PackageMatcher().anyOf('game', 'ui')).toMediator(logging('A', log));
    mediators.mediate(new Drone());
    mediators.unmapMatcher(new PackageMatcher().anyOf('ui', 'game')).fromMediators();
    mediators.mediate(new Drone());
    expect(log).toEqual(['+A']);
  });

  it('refuses a second require, a change once locked, and a malformed name', () => {
    expect(() => new PackageMatcher().require('game').require('ui')).toThrow("requires 'game' already");
    expect(() => new PackageMatcher().lock().require('game')).toThrow('used or locked');
    for (const name of ['', 'game.', 'game.*', 7])
      expect(() => inPackage(name)).toThrow('expects a package name');
  });
});
