import { injectedMethods } from './decorators.js';
import type { Class, Name } from './identifier.js';
import { InjectionError } from './injection-error.js';
import { nameOf } from './names.js';
import { readList, toPoint, type Point } from './point.js';

// The only file that knows how inversify's decorators store what they mark. Its own reader throws on a
// base class with a plain constructor argument. spec/injector/inversify.spec.ts fails if the format changes.
const METADATA_KEY = '@inversifyjs/core/classMetadataReflectKey';
const EMITTED_TYPES_KEY = 'design:paramtypes';
const MULTIPLE = 0;
const UNMANAGED = 2;

interface Element {
  kind: number;
  value?: unknown;
  name?: Name;
  optional?: boolean;
  chained?: boolean;
  tags?: Map<Name, unknown>;
}

interface Metadata {
  constructorArguments: (Element | undefined)[];
  properties: Map<string | symbol, Element>;
  lifecycle: { postConstructMethodNames: Set<PropertyKey>; preDestroyMethodNames: Set<PropertyKey> };
  scope?: string;
}

/** Everything that a class and its bases ask of the injector. */
export interface Recipe {
  readonly type: Class<unknown>;
  /** `undefined` stands for an `@unmanaged` parameter. An error means that the class cannot be constructed. */
  readonly parameters: (Point | undefined)[] | InjectionError;
  readonly fields: readonly (readonly [PropertyKey, Point])[];
  readonly methods: readonly (readonly [PropertyKey, readonly Point[]])[];
  readonly postConstruct: readonly PropertyKey[];
  readonly preDestroy: readonly PropertyKey[];
}

export function readRecipe(type: Class<unknown>): Recipe {
  const lineage = lineageOf(type);
  const baseFirst = lineage.flatMap((each) => metadataOf(each) ?? []).reverse();
  const fields = new Map(baseFirst.flatMap(({ properties }) => [...properties]));
  return {
    type,
    parameters: parametersOf(type, lineage),
    fields: [...fields].flatMap(([key, element]) => {
      const point = pointOf(element, `${nameOf(type)}.${String(key)}`);
      return point ? [[key, point] as const] : [];
    }),
    methods: injectedMethods(type.prototype as object),
    postConstruct: [
      ...new Set(baseFirst.flatMap(({ lifecycle }) => [...lifecycle.postConstructMethodNames])),
    ],
    preDestroy: [
      ...new Set(baseFirst.reverse().flatMap(({ lifecycle }) => [...lifecycle.preDestroyMethodNames])),
    ],
  };
}

/** Whether the class is marked `@injectable('Singleton')`. */
export function hasSingletonScope(type: Class<unknown>): boolean {
  return metadataOf(type)?.scope === 'Singleton';
}

function parametersOf(type: Class<unknown>, lineage: Class<unknown>[]): Recipe['parameters'] {
  for (const owner of lineage) {
    const listed = Object.hasOwn(owner, 'inject') && readList(type, toPoint);
    if (listed) return listed.length < type.length && owner !== type ? unlisted(type, listed.length) : listed;

    const elements = Array.from(metadataOf(owner)?.constructorArguments ?? []);
    if (elements.length === 0) {
      // Only emitted types can tell a constructor that takes nothing from an inherited one.
      if (reflected<unknown[]>(EMITTED_TYPES_KEY, owner)?.length === 0) break;
      continue;
    }
    const gap = elements.findIndex((element) => !element);
    if (gap >= 0 || elements.length < type.length) return unlisted(type, gap >= 0 ? gap : elements.length);
    return elements.map(
      (element, at) => element && pointOf(element, `Parameter ${at + 1} of ${nameOf(owner)}`),
    );
  }
  return type.length > 0 ? unlisted(type, 0) : [];
}

function unlisted(type: Class<unknown>, index: number): InjectionError {
  return new InjectionError(
    `Nothing says what to inject for parameter ${index + 1} of ${nameOf(type)}`,
    'Add `static readonly inject = [...] as const` to the class, put @inject() on the parameter, or map an instance with toValue().',
  );
}

function pointOf(element: Element, where: string): Point | undefined {
  if (element.kind === UNMANAGED) return undefined;
  if (!('value' in element)) throw new TypeError(`${where} needs @inject() beside its other decorators.`);
  const { value: id, name, optional, chained = false } = element;
  const tags = Array.from(element.tags ?? [], ([key, value]) => ({ key, value }));
  const isMultiple = element.kind === MULTIPLE;
  const query = isMultiple || tags.length > 0 ? { isMultiple, chained, tags } : undefined;
  return toPoint({ id, name, optional }, where, query);
}

/** A class and its bases, nearest first. */
export function lineageOf(type: unknown): Class<unknown>[] {
  const isClass = typeof type === 'function' && type !== Function.prototype;
  return isClass ? [type as Class<unknown>, ...lineageOf(Object.getPrototypeOf(type))] : [];
}

function metadataOf(type: Class<unknown>): Metadata | undefined {
  return reflected<Metadata>(METADATA_KEY, type);
}

function reflected<T>(key: string, type: Class<unknown>): T | undefined {
  // inversify loads reflect-metadata, which adds this function. Without it, no class is decorated.
  const reflect = Reflect as unknown as { getOwnMetadata?(key: string, target: object): T | undefined };
  return reflect.getOwnMetadata?.(key, type);
}
