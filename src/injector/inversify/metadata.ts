import { lineageOf, type Class, type Name } from '../identifier.js';

// The only file that knows how inversify's decorators store what they mark. Its own reader throws on a
// base class with a plain constructor argument. spec/injector/inversify.spec.ts fails if the format changes.
const METADATA_KEY = '@inversifyjs/core/classMetadataReflectKey';
const EMITTED_TYPES_KEY = 'design:paramtypes';
export const MULTIPLE = 0;
export const UNMANAGED = 2;

/** What the decorators say of one parameter or property. */
export interface Element {
  kind: number;
  value?: unknown;
  name?: Name;
  optional?: boolean;
  chained?: boolean;
  tags?: Map<Name, unknown>;
}

export interface Metadata {
  constructorArguments: (Element | undefined)[];
  properties: Map<string | symbol, Element>;
  lifecycle: { postConstructMethodNames: Set<PropertyKey>; preDestroyMethodNames: Set<PropertyKey> };
  scope?: string;
}

/** Whether a class takes each part of what its bases declare. */
export interface Inherits {
  parameters: boolean;
  fields: boolean;
  postConstruct: boolean;
  preDestroy: boolean;
}

const EVERYTHING: Inherits = { parameters: true, fields: true, postConstruct: true, preDestroy: true };

/** The options of rxlegs's `@injectFromBase` and `@injectFromHierarchy`, by class. */
export const declaredInherits = new WeakMap<object, Inherits>();

/** What the class itself declares, or has copied with `@injectFromBase`. */
export function metadataOf(type: Class<unknown>): Metadata | undefined {
  return reflected<Metadata>(METADATA_KEY, type);
}

export function emittedTypesOf(type: Class<unknown>): unknown[] | undefined {
  return reflected<unknown[]>(EMITTED_TYPES_KEY, type);
}

/**
 * inversify's own `@injectFromBase` records no options: it only copies. So if it has evidently been applied,
 * whatever it did not copy was refused.
 */
export function inheritsOf(type: Class<unknown>): Inherits {
  const declared = declaredInherits.get(type);
  if (declared) return declared;
  const own = metadataOf(type);
  const base = own && lineageOf(type).slice(1).map(metadataOf)[0];
  if (!own || !base || !hasCopied(type, own, base)) return EVERYTHING;
  const hasAll = (keysOf: (metadata: Metadata) => Map<PropertyKey, unknown> | Set<PropertyKey>) =>
    [...keysOf(base).keys()].every((key) => keysOf(own).has(key));
  return {
    parameters: own.constructorArguments.length >= base.constructorArguments.length,
    fields: hasAll(({ properties }) => properties),
    postConstruct: hasAll(({ lifecycle }) => lifecycle.postConstructMethodNames),
    preDestroy: hasAll(({ lifecycle }) => lifecycle.preDestroyMethodNames),
  };
}

/** The signs are a point of the base's, a hook that the class does not define, or a record with nothing in it. */
function hasCopied(type: Class<unknown>, own: Metadata, base: Metadata): boolean {
  const elements = elementsOf(own);
  const hooks = [...own.lifecycle.postConstructMethodNames, ...own.lifecycle.preDestroyMethodNames];
  if (elements.length + hooks.length === 0) return own.scope === undefined && !emittedTypesOf(type);
  const { postConstructMethodNames: starts, preDestroyMethodNames: stops } = base.lifecycle;
  return (
    elementsOf(base).some((element) => elements.includes(element)) ||
    hooks.some((key) => (starts.has(key) || stops.has(key)) && !Object.hasOwn(type.prototype as object, key))
  );
}

export function elementsOf({ constructorArguments, properties }: Metadata): Element[] {
  return [...constructorArguments, ...properties.values()].filter((element) => element !== undefined);
}

function reflected<T>(key: string, type: Class<unknown>): T | undefined {
  // inversify loads reflect-metadata, which adds this function. Without it, no class is decorated.
  const reflect = Reflect as unknown as { getOwnMetadata?(key: string, target: object): T | undefined };
  return reflect.getOwnMetadata?.(key, type);
}
