import { injectedMethods } from './decorators.js';
import { lineageOf, type Class } from './identifier.js';
import { InjectionError } from './injection-error.js';
import {
  emittedTypesOf,
  inheritsOf,
  metadataOf,
  MULTIPLE,
  UNMANAGED,
  type Element,
  type Inherits,
} from './inversify/metadata.js';
import { nameOf } from './names.js';
import { readList, toPoint, type Point } from './point.js';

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
  const lineage = lineageOf(type).map((owner) => ({ owner, inherits: inheritsOf(owner) }));
  /** The class, and then its bases for as far as each takes this part from the next. */
  const owners = (part: keyof Inherits) => {
    const last = lineage.findIndex(({ inherits }) => !inherits[part]);
    return lineage.slice(0, last + 1 || undefined).map(({ owner }) => owner);
  };
  const declared = (part: keyof Inherits) => owners(part).flatMap((owner) => metadataOf(owner) ?? []);
  const fields = new Map(
    declared('fields')
      .reverse()
      .flatMap(({ properties }) => [...properties]),
  );
  const starts = declared('postConstruct')
    .reverse()
    .flatMap(({ lifecycle }) => [...lifecycle.postConstructMethodNames]);
  const stops = declared('preDestroy').flatMap(({ lifecycle }) => [...lifecycle.preDestroyMethodNames]);
  return {
    type,
    parameters: parametersOf(type, owners('parameters')),
    fields: [...fields].flatMap(([key, element]) => {
      const point = pointOf(element, `${nameOf(type)}.${String(key)}`);
      return point ? [[key, point] as const] : [];
    }),
    methods: injectedMethods(type.prototype as object),
    postConstruct: [...new Set(starts)],
    preDestroy: [...new Set(stops)],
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
      if (emittedTypesOf(owner)?.length === 0) break;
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
  const { value: id, name, optional, chained = false, tags } = element;
  const isMultiple = element.kind === MULTIPLE;
  const query = isMultiple || tags?.size ? { isMultiple, chained, tags } : undefined;
  return toPoint({ id, name, optional }, where, query);
}
