import { Signal } from 'rxlegs';
import type { Entity } from 'rxlegs/entities';
import type { Point } from './geometry.js';

export type Arrival = { id: string; at?: Point };
export type Blow = { target: Entity; damage: number };

/** One frame has passed, of this many seconds. */
export class Tick extends Signal<number> {}
export class Play extends Signal {}
export class Spawn extends Signal<Arrival> {}
export class Hit extends Signal<Blow> {}
export class Destroyed extends Signal<Entity> {}
export class Collected extends Signal<Entity> {}
/** Takes the text of the XML, and gives the ids of the templates that can be tried out. */
export class Edit extends Signal<string, string[]> {}
