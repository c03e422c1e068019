import { inject } from 'rxlegs';
import { ObjectPool } from 'rxlegs/pool';
import { Mediator } from 'rxlegs/views';
import { glow, type Sprite } from '../scene.js';

export class Shot implements Sprite {
  x = 0;
  y = 0;
  angle = 0;
  speed = 0;
  damage = 0;
  team = '';
  color = '';

  update(seconds: number): void {
    this.x += Math.cos(this.angle) * this.speed * seconds;
    this.y += Math.sin(this.angle) * this.speed * seconds;
  }

  draw(pen: CanvasRenderingContext2D): void {
    const trail = this.speed / 50;
    pen.beginPath();
    pen.moveTo(this.x, this.y);
    pen.lineTo(this.x - Math.cos(this.angle) * trail, this.y - Math.sin(this.angle) * trail);
    glow(pen, this.color, this.team === 'player' ? 3 : 7);
  }
}

export class ShotPool extends ObjectPool<Shot> {
  constructor() {
    super(Shot);
  }
}

/** However a shot leaves the scene, it goes back to the pool. */
export class ShotMediator extends Mediator<Shot> {
  @inject(ShotPool) readonly pool!: ShotPool;

  override destroy(): void {
    this.pool.put(this.view);
  }
}
