import type { Context } from '../context/index.js';
import { EntitySpawner } from './entity-spawner.js';
import { EntityMap } from './map/entity-map.js';

/**
 * Gives a context its `EntityMap` and `EntitySpawner`.
 *
 * @example
 * const spawner = context.install(EntityMapExtension).injector.get(EntitySpawner);
 */
export class EntityMapExtension {
  /** Called by `context.install`. */
  extend(context: Context): void {
    const entityMap = new EntityMap(context);
    context.injector.map(EntityMap).toValue(entityMap);
    context.injector.map(EntitySpawner).toValue(new EntitySpawner(context, entityMap));
  }
}
