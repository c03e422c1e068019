import type { Entity } from 'rxlegs/entities';
import type { Point } from './geometry.js';

/** The state of a round. Before the first one, the autopilot plays a demo. */
export class Game {
  phase: 'demo' | 'playing' | 'over' = 'demo';
  isEditing = false;
  player: Entity | undefined;
  score = 0;
  best = 0;
  /** Kills since the player was last hurt. */
  streak = 0;
  wave = 0;
  /** Seconds since the wave began. */
  waveAge = 0;
  toSpawn = 0;
  nextSpawnIn = 0;

  /** The autopilot is never hurt, and never scores. */
  get isAutopilot(): boolean {
    return this.phase === 'demo' || this.isEditing;
  }

  /** How fast time passes for enemies. */
  get pace(): number {
    return 1 + Math.max(0, this.wave - 2) * 0.08;
  }

  get multiplier(): number {
    return Math.min(8, 1 + Math.floor(this.streak / 6));
  }
}

/** What the player is doing with the keys and the pointer. */
export class Controls {
  readonly keys = new Set<string>();
  /** Where the pointer is, while it is held down. */
  pointer: (Point & { isTouch: boolean }) | undefined;

  get direction(): Point {
    const held = (...codes: string[]) => Number(codes.some((code) => this.keys.has(code)));
    return {
      x: held('KeyD', 'ArrowRight') - held('KeyA', 'ArrowLeft'),
      y: held('KeyS', 'ArrowDown') - held('KeyW', 'ArrowUp'),
    };
  }
}
