export type { Builder } from './builder.js';
export { assertLegacyDecorator, injectMethod } from './decorators.js';
export {
  assertIdentifier,
  isClassWith,
  isConstructor,
  isOwnType,
  lineageOf,
  ONE_PER_TREE,
  PRIMITIVES,
  token,
  type Class,
  type Identifier,
  type Name,
  type Token,
  type TypedIdentifier,
  type ValueOf,
} from './identifier.js';
export type { Buildable, Dependency, Mistake } from './inject-list.js';
export { circular, InjectionError } from './injection-error.js';
export { assertBuildable, type InjectorMapping } from './injector-mapping.js';
export { Injector } from './injector.js';
export {
  inject,
  injectable,
  injectFromBase,
  injectFromHierarchy,
  multiInject,
  named,
  optional,
  postConstruct,
  preDestroy,
  tagged,
  unmanaged,
} from './inversify/decorators.js';
export { labelAll } from './label-all.js';
export { ABSENT, isInstance, LocalValues, type Advice, type Local, type Locals } from './locals.js';
export { describe, misuse, nameOf } from './names.js';
export { assertOptions } from './options.js';
export { buildsAnew } from './provider.js';
export type { Recipe } from './recipe.js';
export {
  nothingSupplied,
  supplying,
  WiringCheck,
  type Site,
  type Supplied,
  type WiringProblem,
} from './wiring-check.js';
