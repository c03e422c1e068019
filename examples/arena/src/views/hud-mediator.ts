import { distinctUntilChanged, filter, fromEvent, map } from 'rxjs';
import { inject } from 'rxlegs';
import { Mediator } from 'rxlegs/views';
import { Shape } from '../components/shape.js';
import { Health } from '../components/stats.js';
import { Game } from '../game.js';
import { Scene } from '../scene.js';
import { Play, Tick } from '../signals.js';
import { create, find } from './dom.js';

/** Keeps the figures, the menu and the list of enemies up to date. */
export class HudMediator extends Mediator<HTMLElement> {
  @inject(Game) readonly game!: Game;
  @inject(Scene) readonly scene!: Scene;
  @inject(Tick) readonly tick!: Tick;

  override initialize(view: HTMLElement): void {
    const { game } = this;
    const text = (selector: string, read: () => string | number) =>
      this.#watch(read, (value) => (find(view, selector).textContent = value.toLocaleString('en')));
    text('#hull', () => hullOf(game.player?.get(Health)));
    text('#wave', () => game.wave);
    text('#streak', () => `×${game.multiplier}`);
    text('#score', () => game.score);
    text('#best', () => game.best);
    text('#headline', () => (game.phase === 'over' ? 'Game over' : 'Hold the arena'));
    text('#play', () => (game.phase === 'over' ? 'Play again' : 'Play'));
    text('#subline', () =>
      game.phase === 'over'
        ? `You scored ${game.score.toLocaleString('en')} and reached wave ${game.wave}.`
        : 'Survive the waves, or edit the XML and change the odds.',
    );

    const shown = (selector: string, read: () => boolean) =>
      this.#watch(read, (isShown) => (find(view, selector).hidden = !isShown));
    shown('#menu', () => game.phase === 'over' || (game.phase === 'demo' && !game.isEditing));
    shown('#autopilot', () => game.isEditing && game.phase !== 'over');
    this.#watch(
      () => JSON.stringify(this.#roster()),
      () => find(view, '#roster').replaceChildren(...this.#roster().map(chip)),
    );

    const canvas = find(view, 'canvas');
    const keys$ = fromEvent<KeyboardEvent>(document, 'keydown');
    const play = () => {
      canvas.focus();
      this.dispatch(Play);
    };
    const isIdle = (target: unknown) =>
      game.phase !== 'playing' && [canvas, document.body].includes(target as HTMLElement);
    this.listen(fromEvent(find(view, '#play'), 'click'), play);
    this.listen(keys$.pipe(filter(({ key, target }) => key === 'Enter' && isIdle(target))), play);
    this.listen(keys$.pipe(filter(({ key }) => key === 'Escape')), () => canvas.focus());
  }

  #watch<T>(read: () => T, show: (value: T) => void): void {
    this.listen(this.tick.pipe(map(read), distinctUntilChanged()), show);
  }

  #roster(): Kind[] {
    const kinds = new Map<string, Kind>();
    for (const sprite of this.scene.sprites) {
      if (!(sprite instanceof Shape) || !sprite.label) continue;
      const { label, color } = sprite;
      kinds.set(label, { label, color, count: (kinds.get(label)?.count ?? 0) + 1 });
    }
    return [...kinds.values()].sort((a, b) => a.label.localeCompare(b.label));
  }
}

type Kind = { label: string; color: string; count: number };

function chip({ label, color, count }: Kind): HTMLElement {
  const item = create('li', `${label} × ${count}`);
  item.style.color = color;
  return item;
}

function hullOf(health: Health | undefined): string {
  const left = Math.max(0, Math.ceil(health?.left ?? 0));
  const max = Math.ceil(health?.max ?? 0);
  return max > 8 ? `${left}/${max}` : '■'.repeat(left).padEnd(max, '□');
}
