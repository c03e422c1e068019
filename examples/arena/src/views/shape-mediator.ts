import { inject } from 'rxlegs';
import type { Entity } from 'rxlegs/entities';
import { Mediator } from 'rxlegs/views';
import type { Shape } from '../components/shape.js';
import { Scene } from '../scene.js';
import { Collected, Destroyed, Hit } from '../signals.js';
import { Burst } from './burst.js';

/** Shows what happens to an entity, so that the rules need know nothing of flashes and sparks. */
export class ShapeMediator extends Mediator<Shape> {
  @inject(Scene) readonly scene!: Scene;

  override initialize({ body }: Shape): void {
    const burst = (entity: Entity, size: number, shake: number) => {
      if (entity !== body.entity) return;
      this.view.flash();
      this.scene.add(new Burst(this.scene, { x: body.x, y: body.y }, this.view.color, size));
      this.scene.shake = Math.max(this.scene.shake, shake);
    };
    this.addContextListener(Hit, ({ target }) => burst(target, 4, body.team === 'player' ? 10 : 0));
    this.addContextListener(Destroyed, (entity) => burst(entity, body.radius + 4, body.radius / 5));
    this.addContextListener(Collected, (entity) => burst(entity, 10, 0));
  }
}
