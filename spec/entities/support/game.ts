import { Context, token } from 'rxlegs';
import { DefinitionError, EntityMap, EntityMapExtension, EntitySpawner } from 'rxlegs/entities';

export const Drawable = token<Sprite>('Drawable');

export class Position {
  x = 0;
  y = 0;
}

export class Health {
  max = 1;
  regenRate = 0;
  shielded = false;

  heal() {
    return this.max;
  }
}

export class Sprite {
  color = 0;
  label = '';
  frames: string[] = [];
  offsets = [0];
  image;
}

export class Model {
  mesh = '';
}

export function setUp(classes = {}) {
  const context = new Context().install(EntityMapExtension);
  const spawner = context.injector.get(EntitySpawner);
  spawner.register({ Position, Health, Sprite, Model, Drawable, ...classes });
  const failures = [];
  context.errors$.subscribe((failure) => failures.push(failure));
  return { context, spawner, failures, entityMap: context.injector.get(EntityMap) };
}

/** A spawner that has loaded these definitions and this stylesheet. */
export function loaded(definitions: string, css = '', classes = {}) {
  const { spawner } = setUp(classes);
  spawner.load(`<entities>${definitions}</entities>`, { css });
  return spawner;
}

export function thrownBy(work: () => unknown) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}

/** The problems of a load that must fail. */
export function problemsOf(work: () => unknown) {
  const error = thrownBy(work);
  if (!(error instanceof DefinitionError)) throw error;
  return error.problems;
}

/** The line and column at which a piece of a file starts. */
export function placeOf(text: string, piece: string) {
  if (!text.includes(piece)) throw new Error(`The file has no ${piece}`);
  const lines = text.slice(0, text.indexOf(piece)).split('\n');
  return { line: lines.length, column: lines.at(-1).length + 1 };
}
