import { inject } from 'rxlegs';
import { Bodies, type Body } from '../components/body.js';
import { Brain } from '../components/brains.js';
import { Gun } from '../components/gun.js';
import { Health } from '../components/stats.js';
import { Game } from '../game.js';
import { angleTo, distance, HEIGHT, WIDTH } from '../geometry.js';
import { Scene } from '../scene.js';
import { Collected, Hit } from '../signals.js';
import { Shot } from '../views/shot.js';

export class Advance {
  @inject(Game) readonly game!: Game;
  @inject(Bodies) readonly bodies!: Bodies;
  @inject(Scene) readonly scene!: Scene;

  execute(elapsed: number): void {
    for (const body of this.bodies) {
      const seconds = elapsed * (body.team === 'enemy' ? this.game.pace : 1);
      const { entity } = body;
      const health = entity.get(Health);
      if (health) health.safeFor -= seconds;
      entity.get(Gun)?.cool(seconds);
      if (body.arrival === 1) entity.get(Brain)?.think(seconds);
      body.move(seconds);
    }
    for (const sprite of this.scene.sprites) sprite.update(elapsed);
  }
}

/** Finds what touches what, and says so with signals. */
export class Collide {
  @inject(Bodies) readonly bodies!: Bodies;
  @inject(Scene) readonly scene!: Scene;
  @inject(Hit) readonly hit!: Hit;
  @inject(Collected) readonly collected!: Collected;

  execute(): void {
    const [players, enemies] = [this.bodies.of('player'), this.bodies.of('enemy')];
    for (const shot of this.scene.sprites) {
      if (shot instanceof Shot) this.#land(shot, shot.team === 'player' ? enemies : players);
    }
    for (const player of players) {
      for (const gift of this.bodies.of('gift'))
        if (overlap(player, gift) > 0) this.collected.dispatch(gift.entity);
      // A graze is forgiven.
      for (const enemy of enemies.filter((each) => overlap(player, each) > 4)) {
        separate(player, enemy);
        this.hit.dispatch({ target: player.entity, damage: 1 });
        this.hit.dispatch({ target: enemy.entity, damage: 1 });
      }
    }
    for (const [at, enemy] of enemies.entries())
      for (const other of enemies.slice(0, at)) separate(enemy, other);
  }

  #land(shot: Shot, targets: Body[]): void {
    const reach = shot.team === 'player' ? 7 : 0;
    const target = targets.find(
      (body) => this.bodies.has(body) && distance(shot, body) < body.radius + reach,
    );
    if (target) this.hit.dispatch({ target: target.entity, damage: shot.damage });
    const isInside = shot.x > 0 && shot.x < WIDTH && shot.y > 0 && shot.y < HEIGHT;
    if (target || !isInside) this.scene.remove(shot);
  }
}

function overlap(a: Body, b: Body): number {
  return a.radius + b.radius - distance(a, b);
}

/** Pushes two bodies apart, the smaller one further. */
function separate(a: Body, b: Body): void {
  const depth = overlap(a, b) / (a.radius + b.radius);
  if (!(depth > 0)) return;
  const [x, y] = [Math.cos(angleTo(a, b)) * depth, Math.sin(angleTo(a, b)) * depth];
  Object.assign(a, { x: a.x - x * b.radius, y: a.y - y * b.radius });
  Object.assign(b, { x: b.x + x * a.radius, y: b.y + y * a.radius });
}
