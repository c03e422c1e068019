import { expectTypeOf } from 'expect-type';
import type { Observable } from 'rxjs';
import { token } from 'rxlegs';
import { Entity, type DefinitionError, type EntityMap, type EntitySpawner } from 'rxlegs/entities';

declare const entityMap: EntityMap;
declare const spawner: EntitySpawner;
declare const error: DefinitionError;

const Drawable = token<{ draw(): void }>('Drawable');
class Health {
  max = 1;
}
class Sprite {
  image?: URL;
  draw() {}
}
class Player extends Entity {
  static components = [Health, { class: Sprite, rules: [Drawable] }];
  score = 0;
}

// @ts-expect-error A component is a class.
export class Wrong extends Entity {
  static components = ['Health'];
}

const player = entityMap.createEntity(Player);
expectTypeOf(player).toEqualTypeOf<Player>();
expectTypeOf(entityMap.createEntity()).toEqualTypeOf<Entity>();
expectTypeOf(entityMap.added$).toEqualTypeOf<Observable<Entity>>();
// @ts-expect-error Only a subclass of Entity can be created.
entityMap.createEntity(Health);

expectTypeOf(player.get(Health)).toEqualTypeOf<Health | undefined>();
expectTypeOf(player.get(Drawable)).toEqualTypeOf<{ draw(): void } | undefined>();
expectTypeOf(player.add(Health)).toEqualTypeOf<Health>();
expectTypeOf(player.add({ class: Sprite, rules: [Drawable] })).toEqualTypeOf<Sprite>();

spawner.register({ Health, Drawable, 'game.Player': Player });
spawner.load(new Uint8Array(), { css: new ArrayBuffer(0), onWarning: ({ line }) => line + 1 });
spawner.convert(Sprite, 'image', (text) => new URL(text));
// @ts-expect-error The field must exist.
spawner.convert(Sprite, 'imgae', (text) => new URL(text));
// @ts-expect-error The converter must give what the field holds.
spawner.convert(Health, 'max', (text) => text);

expectTypeOf(spawner.spawn('anything', { Health: { max: 2 } }, { option: 'any' })).toEqualTypeOf<Entity>();
// @ts-expect-error An override is an object of fields.
spawner.spawn('Tank', { Health: 2 });

expectTypeOf(error.problems[0]?.suggestion).toEqualTypeOf<string | undefined>();
