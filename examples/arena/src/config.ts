import { asapScheduler, observeOn } from 'rxjs';
import type { Context } from 'rxlegs';
import { EntitySpawner } from 'rxlegs/entities';
import { MediatorMap, ViewManager } from 'rxlegs/views';
import { Bodies } from './components/body.js';
import { register } from './components/register.js';
import { Shape } from './components/shape.js';
import { ApplyEdit } from './editor/apply-edit.js';
import { EditorMediator } from './editor/editor-mediator.js';
import { Controls, Game } from './game.js';
import { CanBeHurt, Hurt, KeepScore, LeaveRemains, OpenGift, RemoveEntity } from './rules/combat.js';
import { Advance, Collide } from './rules/motion.js';
import { HasRoom, RunWaves, SetStage, SpawnEntity, StartRound } from './rules/waves.js';
import { Scene } from './scene.js';
import { Collected, Destroyed, Edit, Hit, Play, Spawn, Tick } from './signals.js';
import { CanvasMediator } from './views/canvas-mediator.js';
import { HudMediator } from './views/hud-mediator.js';
import { ShapeMediator } from './views/shape-mediator.js';
import { Shot, ShotMediator, ShotPool } from './views/shot.js';

export function services({ injector }: Context): void {
  injector.map(Game).asSingleton();
  injector.map(Controls).asSingleton();
  injector.map(Scene).asSingleton();
  injector.map(Bodies).asSingleton();
  injector.map(ShotPool).asSingleton();
  register(injector.get(EntitySpawner));
}

export function rules(context: Context): void {
  const { commands } = context;
  const game = context.injector.get(Game);
  commands.map(Edit).toCommand(ApplyEdit);
  commands.map(Play).toCommand(SetStage);
  commands.map(Play).toCommand(StartRound);
  commands
    .map(Tick)
    .toCommand(RunWaves)
    .withGuards(() => game.phase !== 'over');
  commands.map(Tick).toCommand(Advance);
  commands.map(Tick).toCommand(Collide);
  commands.map(Spawn).toCommand(SpawnEntity).withGuards(HasRoom);
  commands.map(Hit).toCommand(Hurt).withGuards(CanBeHurt);
  commands.map(Destroyed).toCommand(KeepScore);
  commands.map(Destroyed).toCommand(LeaveRemains);
  commands.map(Collected).toCommand(OpenGift);
  // Commands run before subscribers. Removal waits for the frame to end, so that a mediator hears of its own end.
  for (const signal of [context.signal(Destroyed), context.signal(Collected)]) {
    commands.map(signal.pipe(observeOn(asapScheduler))).toCommand(RemoveEntity);
  }
}

export function views({ injector }: Context): void {
  const mediators = injector.get(MediatorMap);
  mediators.map(Shape).toMediator(ShapeMediator);
  mediators.map(Shot).toMediator(ShotMediator);
  mediators.mapSelector('canvas').toMediator(CanvasMediator);
  mediators.mapSelector('#game').toMediator(HudMediator);
  mediators.mapSelector('#editor').toMediator(EditorMediator);
  injector.get(ViewManager).addSource(injector.get(Scene).changes$);
  injector.get(ViewManager).addContainer(document.body);
}
