import { fromEvent, merge } from 'rxjs';
import { inject } from 'rxlegs';
import { Mediator } from 'rxlegs/views';
import { Controls, Game } from '../game.js';
import { clamp, HEIGHT, WIDTH } from '../geometry.js';
import { Scene } from '../scene.js';
import { Tick } from '../signals.js';

const KEYS = /^(Key[WASD]|Arrow\w+|Space)$/;

/** Takes the player's input, and draws each frame. */
export class CanvasMediator extends Mediator<HTMLCanvasElement> {
  @inject(Scene) readonly scene!: Scene;
  @inject(Game) readonly game!: Game;
  @inject(Controls) readonly controls!: Controls;
  readonly #isCalm = matchMedia('(prefers-reduced-motion: reduce)').matches;

  override initialize(canvas: HTMLCanvasElement): void {
    const { controls } = this;
    this.listen(fromEvent<KeyboardEvent>(document, 'keydown'), (event) => {
      const isForGame = event.target === canvas || event.target === document.body;
      if (!isForGame || !KEYS.test(event.code) || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      controls.keys.add(event.code);
    });
    this.listen(fromEvent<KeyboardEvent>(document, 'keyup'), ({ code }) => controls.keys.delete(code));
    this.listen(fromEvent(window, 'blur'), () => controls.keys.clear());
    this.addViewListener('pointerdown', (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.#point(event);
    });
    this.addViewListener('pointermove', (event) => controls.pointer && this.#point(event));
    this.listen(merge(fromEvent(canvas, 'pointerup'), fromEvent(canvas, 'pointercancel')), () => {
      controls.pointer = undefined;
    });

    const pen = canvas.getContext('2d', { alpha: false });
    if (pen) this.addContextListener(Tick, (seconds) => this.#draw(pen, seconds));
  }

  #point({ offsetX, offsetY, pointerType }: PointerEvent): void {
    const scale = WIDTH / this.view.clientWidth;
    this.controls.pointer = { x: offsetX * scale, y: offsetY * scale, isTouch: pointerType === 'touch' };
  }

  #draw(pen: CanvasRenderingContext2D, seconds: number): void {
    const { view, scene } = this;
    const width = Math.round(view.clientWidth * devicePixelRatio);
    if (view.width !== width) Object.assign(view, { width, height: (width * HEIGHT) / WIDTH });
    pen.setTransform(width / WIDTH, 0, 0, width / WIDTH, 0, 0);
    Object.assign(pen, { lineCap: 'round', lineJoin: 'round', textAlign: 'center', textBaseline: 'middle' });
    pen.fillStyle = '#0b1023';
    pen.fillRect(0, 0, WIDTH, HEIGHT);

    scene.shake = Math.max(0, scene.shake - seconds * 35);
    if (!this.#isCalm)
      pen.translate((Math.random() - 0.5) * scene.shake, (Math.random() - 0.5) * scene.shake);
    pen.fillStyle = '#161e3f';
    for (let x = 50; x < WIDTH; x += 50) pen.fillRect(x, 0, 1, HEIGHT);
    for (let y = 50; y < HEIGHT; y += 50) pen.fillRect(0, y, WIDTH, 1);

    const { phase, wave, waveAge } = this.game;
    if (phase === 'playing' && waveAge < 2) {
      pen.fillStyle = `rgb(143 155 201 / ${clamp(2 - waveAge, 0, 0.7)})`;
      pen.font = '800 56px system-ui, sans-serif';
      pen.fillText(`Wave ${wave}`, WIDTH / 2, HEIGHT / 4);
    }
    for (const sprite of scene.sprites) {
      pen.save();
      sprite.draw(pen);
      pen.restore();
    }
  }
}
