import { inject } from 'rxlegs';
import { Scene } from '../scene.js';
import { ShotPool } from '../views/shot.js';
import { Body } from './body.js';
import { Shape } from './shape.js';

export class Gun {
  @inject(Body) readonly body!: Body;
  @inject(Shape) readonly shape!: Shape;
  @inject(Scene) readonly scene!: Scene;
  @inject(ShotPool) readonly shots!: ShotPool;
  interval = 1;
  speed = 200;
  damage = 1;
  /** One shot for each, in degrees from the heading. */
  angles = [0];
  readyIn = 0;
  fanFor = 0;

  cool(seconds: number): void {
    this.readyIn -= seconds;
    this.fanFor -= seconds;
  }

  fire(): void {
    if (this.readyIn > 0) return;
    this.readyIn = this.interval;
    const { x, y, heading, radius, team } = this.body;
    const { speed, damage } = this;
    for (const degrees of this.fanFor > 0 ? [-13, ...this.angles, 13] : this.angles) {
      const angle = heading + (degrees * Math.PI) / 180;
      const muzzle = { x: x + Math.cos(angle) * radius, y: y + Math.sin(angle) * radius };
      this.scene.add(
        Object.assign(this.shots.get(), muzzle, { angle, speed, damage, team, color: this.shape.color }),
      );
    }
  }
}
