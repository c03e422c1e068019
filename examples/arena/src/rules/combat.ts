import { inject } from 'rxlegs';
import { EntityMap, type Entity } from 'rxlegs/entities';
import { Body } from '../components/body.js';
import { Gift } from '../components/brains.js';
import { Gun } from '../components/gun.js';
import { Bounty, Health, Splits } from '../components/stats.js';
import { Game } from '../game.js';
import { Destroyed, Spawn, type Blow } from '../signals.js';

export class CanBeHurt {
  @inject(Game) readonly game!: Game;

  approve({ target }: Blow): boolean {
    const health = target.get(Health);
    const isShielded = target === this.game.player && this.game.isAutopilot;
    return health !== undefined && health.left > 0 && health.safeFor <= 0 && !isShielded;
  }
}

export class Hurt {
  @inject(Game) readonly game!: Game;
  @inject(Destroyed) readonly destroyed!: Destroyed;

  execute({ target, damage }: Blow): void {
    const health = target.get(Health);
    if (!health) return;
    health.left -= damage;
    health.safeFor = health.grace;
    if (target === this.game.player) this.game.streak = 0;
    if (health.left <= 0) this.destroyed.dispatch(target);
  }
}

export class KeepScore {
  @inject(Game) readonly game!: Game;

  execute(entity: Entity): void {
    const { game } = this;
    if (entity === game.player) game.phase = 'over';
    if (game.phase !== 'playing' || game.isAutopilot) return;
    game.score += (entity.get(Bounty)?.points ?? 0) * game.multiplier;
    game.best = Math.max(game.best, game.score);
    game.streak++;
  }
}

export class LeaveRemains {
  @inject(Spawn) readonly spawn!: Spawn;

  execute(entity: Entity): void {
    const body = entity.get(Body);
    if (!body) return;
    if (Math.random() < (entity.get(Bounty)?.giftChance ?? 0)) this.spawn.dispatch({ id: 'gift', at: body });
    const { into = '', count = 0 } = entity.get(Splits) ?? {};
    for (let piece = 0; piece < count; piece++) {
      const angle = (piece / count) * Math.PI * 2;
      const at = { x: body.x + Math.cos(angle) * body.radius, y: body.y + Math.sin(angle) * body.radius };
      this.spawn.dispatch({ id: into, at });
    }
  }
}

export class OpenGift {
  @inject(Game) readonly game!: Game;

  execute(entity: Entity): void {
    const { player } = this.game;
    const [gift, health, gun] = [entity.get(Gift), player?.get(Health), player?.get(Gun)];
    if (gift && health) health.left = Math.min(health.max, health.left + gift.heal);
    if (gift && gun) gun.fanFor = Math.max(gun.fanFor, gift.fanSeconds);
  }
}

export class RemoveEntity {
  @inject(EntityMap) readonly entityMap!: EntityMap;

  execute(entity: Entity): void {
    this.entityMap.removeEntity(entity);
  }
}
