import { expectTypeOf } from 'expect-type';
import { Injector } from 'rxlegs';
import {
  InjectingFactory,
  InjectingFactoryBuilder,
  InjectingObjectPool,
  ObjectPool,
  PooledRendererFactory,
  PooledRendererFactoryProvider,
} from 'rxlegs/pool';

class Bullet {
  speed = 1;
  owner = '';
}
class Enemy {
  static readonly inject = [Bullet] as const;
  health = 3;
  constructor(readonly bullet: Bullet) {}
}
const injector = new Injector();

const bullets = new ObjectPool(Bullet, { speed: 8 }, { reset: (bullet) => (bullet.owner = '') });
expectTypeOf(bullets.get()).toEqualTypeOf<Bullet>();
expectTypeOf(new PooledRendererFactory(bullets).newInstance()).toEqualTypeOf<Bullet>();
expectTypeOf(new InjectingObjectPool(injector, Enemy, { health: 1 }).get()).toEqualTypeOf<Enemy>();
expectTypeOf(new InjectingFactoryBuilder(injector).build(Enemy).newInstance()).toEqualTypeOf<Enemy>();
expectTypeOf(
  new PooledRendererFactoryProvider(injector).getFactory(Enemy).newInstance(),
).toEqualTypeOf<Enemy>();

// @ts-expect-error There is no such property.
new ObjectPool(Bullet, { sped: 8 });
// @ts-expect-error The property has another type.
new InjectingObjectPool(injector, Enemy, { health: 'full' });
// @ts-expect-error There is no such property.
new InjectingFactory(injector, Enemy, { speed: 8 });
// @ts-expect-error Only an injector can supply the constructor's argument.
new ObjectPool(Enemy);
// @ts-expect-error It is of another class.
bullets.put(new Enemy(new Bullet()));
// @ts-expect-error The counts are read-only.
bullets.size = 0;
