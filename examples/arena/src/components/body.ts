import { inject } from 'rxlegs';
import { Entity } from 'rxlegs/entities';
import { clamp, HEIGHT, WIDTH } from '../geometry.js';

/** The bodies in the arena. */
export class Bodies extends Set<Body> {
  /** Those of a team that have finished arriving. */
  of(team: string): Body[] {
    return [...this].filter((body) => body.team === team && body.arrival === 1);
  }
}

export class Body {
  @inject(Entity) readonly entity!: Entity;
  @inject(Bodies) readonly bodies!: Bodies;
  team = 'enemy';
  radius = 14;
  x = WIDTH / 2;
  y = HEIGHT / 2;
  vx = 0;
  vy = 0;
  heading = -Math.PI / 2;
  /** Goes from 0 to 1 as the body appears. Until then it is harmless, so nothing lands on the player unseen. */
  arrival = 0;

  onRegister(): void {
    this.bodies.add(this);
  }

  onRemove(): void {
    this.bodies.delete(this);
  }

  /** Eases the velocity towards a course. */
  steer(angle: number, speed: number, easing: number): void {
    const share = clamp(easing, 0, 1);
    this.vx += (Math.cos(angle) * speed - this.vx) * share;
    this.vy += (Math.sin(angle) * speed - this.vy) * share;
  }

  move(seconds: number): void {
    this.arrival = Math.min(1, this.arrival + seconds * (this.team === 'enemy' ? 1.4 : 5));
    this.x = clamp(this.x + this.vx * seconds, this.radius, WIDTH - this.radius);
    this.y = clamp(this.y + this.vy * seconds, this.radius, HEIGHT - this.radius);
  }
}
