export { EntityMapExtension } from './entity-map-extension.js';
export { EntitySpawner, type LoadOptions, type SpawnableId, type SpawnableIds } from './entity-spawner.js';
export { DefinitionError, type DefinitionProblem } from './format/definition-error.js';
export { EntityMap } from './map/entity-map.js';
export { Entity, type Component, type ComponentEntry } from './map/entity.js';
export type { Overrides } from './overrides.js';
