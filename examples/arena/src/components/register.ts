import type { EntitySpawner } from 'rxlegs/entities';
import { Body } from './body.js';
import { Brain, Chase, Gift, Orbit, Pilot } from './brains.js';
import { Gun } from './gun.js';
import { Shape } from './shape.js';
import { Bounty, Health, Splits } from './stats.js';

/** Tells a spawner what the XML can name. The converters turn a value that would spoil the game into a problem. */
export function register(spawner: EntitySpawner): EntitySpawner {
  return spawner
    .register({ Body, Shape, Health, Bounty, Splits, Gun, Brain, Chase, Orbit, Pilot, Gift })
    .convert(Body, 'radius', between(2, 150))
    .convert(Shape, 'sides', between(3, 64))
    .convert(Health, 'max', between(1, 10_000))
    .convert(Splits, 'count', between(0, 20))
    .convert(Gun, 'speed', between(20, 1500))
    .convert(Shape, 'color', (text) => {
      if (!CSS.supports('color', text)) throw new Error('it is not a colour');
      return text;
    });
}

function between(least: number, most: number) {
  return (text: string) => {
    const value = Number(text);
    if (text && value >= least && value <= most) return value;
    throw new Error(`it must be a number from ${least} to ${most}`);
  };
}
