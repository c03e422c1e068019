import { inject } from 'rxlegs';
import { EntityMap, EntitySpawner } from 'rxlegs/entities';
import { Bodies, Body } from '../components/body.js';
import { Game } from '../game.js';
import { distance, HEIGHT, WIDTH, type Point } from '../geometry.js';
import { Scene } from '../scene.js';
import { Spawn, type Arrival } from '../signals.js';

const BOSS_EVERY = 4;

/** Clears the arena and puts a new player in it. */
export class SetStage {
  @inject(Game) readonly game!: Game;
  @inject(Scene) readonly scene!: Scene;
  @inject(EntityMap) readonly entityMap!: EntityMap;
  @inject(EntitySpawner) readonly spawner!: EntitySpawner;

  execute(): void {
    for (const entity of this.entityMap.entities) this.entityMap.removeEntity(entity);
    for (const sprite of this.scene.sprites) this.scene.remove(sprite);
    this.game.player = this.spawner.spawn('Player');
  }
}

export class StartRound {
  @inject(Game) readonly game!: Game;

  execute(): void {
    const { player, best, isEditing } = this.game;
    Object.assign(this.game, new Game(), { phase: 'playing', player, best, isEditing });
  }
}

/** Sends each wave in bit by bit, and starts the next when the arena is clear. */
export class RunWaves {
  @inject(Game) readonly game!: Game;
  @inject(Bodies) readonly bodies!: Bodies;
  @inject(Spawn) readonly spawn!: Spawn;

  execute(seconds: number): void {
    const { game } = this;
    game.waveAge += seconds;
    if ((game.nextSpawnIn -= seconds) > 0) return;
    if (game.toSpawn > 0) {
      game.toSpawn--;
      game.nextSpawnIn = Math.max(0.2, 0.8 - game.wave * 0.07);
      this.spawn.dispatch({ id: 'enemy' });
    } else if (![...this.bodies].some(({ team }) => team === 'enemy')) {
      // The autopilot repeats a wave, so that the game is no harder after an edit than before it.
      if (!game.isAutopilot || game.wave === 0) Object.assign(game, { wave: game.wave + 1, waveAge: 0 });
      game.toSpawn = 4 + game.wave * 3;
      game.nextSpawnIn = 0.8;
      if (game.wave % BOSS_EVERY === 0) this.spawn.dispatch({ id: 'Boss' });
    }
  }
}

export class HasRoom {
  @inject(EntityMap) readonly entityMap!: EntityMap;

  approve(): boolean {
    return this.entityMap.entities.length < 120;
  }
}

export class SpawnEntity {
  @inject(Game) readonly game!: Game;
  @inject(EntitySpawner) readonly spawner!: EntitySpawner;

  execute({ id, at }: Arrival): void {
    const { x, y } = at ?? this.#awayFromPlayer();
    this.spawner.spawn(id, { Body: { x, y } });
  }

  #awayFromPlayer(): Point {
    const player = this.game.player?.get(Body);
    for (;;) {
      const place = { x: 40 + Math.random() * (WIDTH - 80), y: 40 + Math.random() * (HEIGHT - 80) };
      if (!player || !(distance(place, player) < 280)) return place;
    }
  }
}
