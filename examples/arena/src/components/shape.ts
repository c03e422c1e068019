import { inject, optional } from 'rxlegs';
import { glow, Scene, type Sprite } from '../scene.js';
import { Body } from './body.js';
import { Health } from './stats.js';

/** Draws its entity as a polygon. */
export class Shape implements Sprite {
  @inject(Body) readonly body!: Body;
  @inject(Health) @optional() readonly health?: Health;
  @inject(Scene) readonly scene!: Scene;
  label = '';
  mark = '';
  color = '#ffffff';
  sides = 4;
  #flashFor = 0;

  onRegister(): void {
    this.scene.add(this);
  }

  onRemove(): void {
    this.scene.remove(this);
  }

  flash(): void {
    this.#flashFor = 0.07;
  }

  update(seconds: number): void {
    this.#flashFor -= seconds;
  }

  draw(pen: CanvasRenderingContext2D): void {
    const { x, y, radius, heading, arrival } = this.body;
    const { left = 1, max = 1, safeFor = 0 } = this.health ?? {};
    const color = this.#flashFor > 0 ? '#ffffff' : this.color;
    const alpha = safeFor > 0 && safeFor % 0.2 < 0.1 ? 0.3 : arrival;
    pen.translate(x, y);

    pen.beginPath();
    if (arrival < 1) pen.arc(0, 0, radius + (1 - arrival) * 36, 0, Math.PI * 2);
    else if (left < max) pen.arc(0, 0, radius + 7, -Math.PI / 2, Math.PI * ((2 * left) / max - 0.5));
    glow(pen, color, 1.5, 0.45);

    pen.fillStyle = color;
    pen.globalAlpha = alpha;
    pen.font = `700 ${radius * 1.2}px system-ui, sans-serif`;
    if (this.mark) pen.fillText(this.mark, 0, 1);

    pen.rotate(heading);
    this.#outline(pen, radius);
    pen.globalAlpha = alpha * (this.#flashFor > 0 ? 0.8 : 0.16);
    pen.fill();
    glow(pen, color, 2, alpha);
    if (this.mark || radius < 16) return;
    this.#outline(pen, radius * 0.45);
    glow(pen, color, 1.5, alpha * 0.7);
  }

  #outline(pen: CanvasRenderingContext2D, radius: number): void {
    pen.beginPath();
    if (this.sides === 3) {
      // An arrowhead, since a regular triangle does not show which way it points.
      for (const [x, y] of [
        [1.25, 0],
        [-0.9, 0.85],
        [-0.45, 0],
        [-0.9, -0.85],
      ] as const)
        pen.lineTo(x * radius, y * radius);
    } else {
      for (let corner = 0; corner < this.sides; corner++) {
        const angle = (corner / this.sides) * Math.PI * 2;
        pen.lineTo(Math.cos(angle) * radius, Math.sin(angle) * radius);
      }
    }
    pen.closePath();
  }
}
