import type { Point } from '../geometry.js';
import { glow, type Scene, type Sprite } from '../scene.js';

const SECONDS = 0.6;

/** Sparks that fly out from a point and fade. */
export class Burst implements Sprite {
  readonly #sparks: { angle: number; reach: number }[];
  #age = 0;

  constructor(
    private readonly scene: Scene,
    private readonly at: Point,
    private readonly color: string,
    size: number,
  ) {
    this.#sparks = Array.from({ length: Math.ceil(size) }, () => ({
      angle: Math.random() * Math.PI * 2,
      reach: 16 + size * (1 + Math.random() * 4),
    }));
  }

  update(seconds: number): void {
    if ((this.#age += seconds / SECONDS) >= 1) this.scene.remove(this);
  }

  draw(pen: CanvasRenderingContext2D): void {
    const out = 1 - (1 - this.#age) ** 3;
    const tail = out * (0.65 + 0.35 * out);
    pen.translate(this.at.x, this.at.y);
    pen.beginPath();
    for (const { angle, reach } of this.#sparks) {
      const [x, y] = [Math.cos(angle) * reach, Math.sin(angle) * reach];
      pen.moveTo(x * tail, y * tail);
      pen.lineTo(x * out, y * out);
    }
    glow(pen, this.color, 2, 1 - this.#age);
  }
}
