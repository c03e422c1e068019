import { inject, optional, token } from 'rxlegs';
import { EntityMap } from 'rxlegs/entities';
import { Controls, Game } from '../game.js';
import { angleTo, distance, HEIGHT, WIDTH, type Point } from '../geometry.js';
import { Body } from './body.js';
import { Gun } from './gun.js';

/** Whatever decides an entity's moves. The XML says which component that is, with `rules="Brain"`. */
export const Brain = token<{ think(seconds: number): void }>('Brain');

const CENTRE = { x: WIDTH / 2, y: HEIGHT / 2 };

class Mover {
  @inject(Body) readonly body!: Body;
  @inject(Gun) @optional() readonly gun?: Gun;
  speed = 80;
  /** How quickly it changes course. */
  agility = 3;

  protected nearest(team: string): Body | undefined {
    const { body } = this;
    return body.bodies.of(team).sort((a, b) => distance(body, a) - distance(body, b))[0];
  }

  protected fireAt(target: Point | undefined): void {
    if (!target) return;
    this.body.heading = angleTo(this.body, target);
    this.gun?.fire();
  }
}

/** Heads for the player. */
export class Chase extends Mover {
  /** How far it swings from side to side. */
  weave = 0;
  #age = Math.random() * 10;

  think(seconds: number): void {
    const { body } = this;
    const player = this.nearest('player');
    const swing = Math.sin((this.#age += seconds) * 3) * this.weave;
    body.steer(angleTo(body, player ?? CENTRE) + swing, this.speed, this.agility * seconds);
    body.heading = Math.atan2(body.vy, body.vx);
    if (this.gun) this.fireAt(player);
  }
}

/** Circles the player. */
export class Orbit extends Mover {
  distance = 230;
  #turn = Math.random() < 0.5 ? -1 : 1;

  think(seconds: number): void {
    const player = this.nearest('player');
    const course = around(this.body, player ?? CENTRE, this.distance, this.#turn);
    this.body.steer(course, this.speed, this.agility * seconds);
    this.fireAt(player);
  }
}

/** Follows the controls, or flies by itself. */
export class Pilot extends Mover {
  @inject(Controls) readonly controls!: Controls;
  @inject(Game) readonly game!: Game;
  override speed = 260;
  override agility = 10;

  onRegister(): void {
    this.body.team = 'player';
  }

  think(seconds: number): void {
    const { body } = this;
    const { direction, pointer, keys } = this.controls;
    const { isAutopilot } = this.game;
    let course = direction.x || direction.y ? Math.atan2(direction.y, direction.x) : undefined;
    if (isAutopilot) course = around(body, CENTRE, 190, 1);
    else if (pointer?.isTouch && distance(body, pointer) > 20) course = angleTo(body, pointer);

    const speed = course === undefined ? 0 : this.speed * (isAutopilot ? 0.5 : 1);
    body.steer(course ?? 0, speed, this.agility * seconds);
    if (course !== undefined) body.heading = Math.atan2(body.vy, body.vx);
    if (pointer && !pointer.isTouch) this.fireAt(pointer);
    else if (isAutopilot || pointer || keys.has('Space')) this.fireAt(this.nearest('enemy'));
  }
}

/** Waits to be collected, and drifts to a player who comes close. */
export class Gift extends Mover {
  @inject(EntityMap) readonly entityMap!: EntityMap;
  heal = 0;
  fanSeconds = 0;
  lifetime = 10;
  override speed = 240;

  think(seconds: number): void {
    const { body } = this;
    const player = this.nearest('player');
    const isNear = player !== undefined && distance(body, player) < 110;
    body.steer(angleTo(body, player ?? CENTRE), isNear ? this.speed : 0, this.agility * seconds);
    if ((this.lifetime -= seconds) < 0) this.entityMap.removeEntity(body.entity);
  }
}

/** The course that closes in on a circle and then follows it. */
function around(body: Point, centre: Point, radius: number, turn: number): number {
  return angleTo(body, centre) + turn * (Math.PI / 2 - Math.atan((distance(body, centre) - radius) / 40));
}
