import { Subject } from 'rxjs';
import type { ViewChange } from 'rxlegs/views';

export interface Sprite {
  update(seconds: number): void;
  draw(pen: CanvasRenderingContext2D): void;
}

/** Everything on the canvas. Its changes feed the view manager, so sprites get mediators as elements do. */
export class Scene {
  readonly changes$ = new Subject<ViewChange>();
  readonly sprites = new Set<Sprite>();
  /** How far the picture is shaking, in pixels. */
  shake = 0;

  add(view: Sprite): void {
    this.sprites.add(view);
    this.changes$.next({ view, added: true });
  }

  remove(view: Sprite): void {
    if (this.sprites.delete(view)) this.changes$.next({ view, added: false });
  }
}

/** Strokes the current path with a halo, which costs far less than a shadow. */
export function glow(pen: CanvasRenderingContext2D, color: string, width: number, alpha = 1): void {
  pen.strokeStyle = color;
  for (const [extra, opacity] of [
    [9, 0.08],
    [4, 0.2],
    [0, 1],
  ] as const) {
    pen.lineWidth = width + extra;
    pen.globalAlpha = opacity * alpha;
    pen.stroke();
  }
}
