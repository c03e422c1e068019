// No other file may import this one's names: a bundler drops inversify only if it can drop the whole file.
import * as inversify from 'inversify';
import { assertLegacyDecorator } from '../decorators.js';
import { assertIdentifier, type Identifier } from '../identifier.js';
import { nameOf } from '../names.js';
import { declaredInherits } from './metadata.js';

export { injectable } from 'inversify';

type PointDecorator = MethodDecorator & ParameterDecorator & PropertyDecorator;

/** As a standard decorator, inversify's would mark nothing, or fail without saying why. */
function legacyOnly<D extends MethodDecorator>(name: string, decorator: D): D {
  // The arguments pass through unchanged, so the result has the decorator's type.
  return ((target, key, position) => {
    assertLegacyDecorator(name, key);
    return decorator(target, key, position);
  }) as D;
}

/**
 * Injects a constructor parameter, a field or a setter. It is inversify's decorator, and also takes
 * another injector's key, such as Angular's `InjectionToken`.
 */
export function inject(id: Identifier): PointDecorator {
  const decorate = inversify.inject(id as inversify.ServiceIdentifier) as (...args: unknown[]) => void;
  return (target: object, key: unknown, position?: unknown) => {
    assertLegacyDecorator('@inject()', key);
    assertIdentifier(id, `@inject() in ${nameOf(target)}`);
    decorate(target, key, position);
  };
}

/** Injects an array of everything that is bound or mapped for an identifier. */
export const multiInject: typeof inversify.multiInject = (id, options) =>
  legacyOnly('@multiInject()', inversify.multiInject(id, options));

/** Beside `@inject()`, asks for the mapping or binding that has this name. */
export const named: typeof inversify.named = (name) => legacyOnly('@named()', inversify.named(name));

/** Beside `@inject()`, asks for the binding that accepts this tag. */
export const tagged: typeof inversify.tagged = (key, value) =>
  legacyOnly('@tagged()', inversify.tagged(key, value));

/** Beside `@inject()`, lets the dependency be missing. */
export const optional: typeof inversify.optional = () => legacyOnly('@optional()', inversify.optional());

/** Marks a constructor parameter that gets nothing injected. */
export const unmanaged: typeof inversify.unmanaged = () => legacyOnly('@unmanaged()', inversify.unmanaged());

/** Marks a method to call once everything is injected. */
export const postConstruct: typeof inversify.postConstruct = () =>
  legacyOnly('@postConstruct()', inversify.postConstruct());

/** Marks a method to call when the object is destroyed. */
export const preDestroy: typeof inversify.preDestroy = () =>
  legacyOnly('@preDestroy()', inversify.preDestroy());

/** inversify's own leaves no record of its options, which the injector would then have to infer. */
function inheriting(
  decorator: ClassDecorator,
  options: inversify.InjectFromBaseOptions = {},
): ClassDecorator {
  return (type) => {
    decorator(type);
    declaredInherits.set(type, {
      parameters: options.extendConstructorArguments ?? true,
      fields: options.extendProperties ?? true,
      postConstruct: options.lifecycle?.extendPostConstructMethods ?? true,
      preDestroy: options.lifecycle?.extendPreDestroyMethods ?? true,
    });
  };
}

/** Gives a bound class what its base declares. Its options keep parts of that from a mapped class too. */
export const injectFromBase: typeof inversify.injectFromBase = (options) =>
  inheriting(inversify.injectFromBase(options), options);

/** `@injectFromBase`, for every ancestor. */
export const injectFromHierarchy: typeof inversify.injectFromHierarchy = (options) =>
  inheriting(inversify.injectFromHierarchy(options), options);
