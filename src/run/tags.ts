import { assertLegacyDecorator, misuse, nameOf } from '../injector/index.js';

const EXECUTE = Symbol('execute tag');
const PAYLOAD = Symbol('payload tags');

interface PayloadTag {
  readonly key: PropertyKey;
  readonly order: number;
  readonly isMethod: boolean;
}

// Tags are kept on the prototype, so subclasses inherit them and an untagged payload costs one read.
type Tagged = { [EXECUTE]?: PropertyKey; [PAYLOAD]?: readonly PayloadTag[] };

/** Marks the method to call on a command that has no `execute`. Its arguments are the payload's tagged values. */
export function execute(): MethodDecorator {
  return (prototype: Tagged, key) => {
    assertLegacyDecorator('@execute()', key);
    if (Object.hasOwn(prototype, EXECUTE)) {
      throw new TypeError(
        `${nameOf(prototype)} has @execute() on both ${String(prototype[EXECUTE])} and ${String(key)}. Keep one, and choose others with withExecuteMethod().`,
      );
    }
    prototype[EXECUTE] = key;
  };
}

/**
 * Marks a field, getter or no-argument method of a payload class as a value to pass and to inject.
 * Values go by `order`, then as declared; those with no `order` come last.
 */
export function payload({ order = Infinity }: { order?: number } = {}): PropertyDecorator & MethodDecorator {
  if (typeof order !== 'number' || Number.isNaN(order))
    throw misuse('@payload()', 'order to be a number', order);
  return (prototype: Tagged, key: PropertyKey, descriptor?: PropertyDescriptor) => {
    assertLegacyDecorator('@payload()', key);
    const method: unknown = descriptor?.value;
    if (typeof method === 'function' && method.length > 0) {
      throw new TypeError(
        `@payload() cannot mark ${nameOf(prototype)}.${String(key)}, which takes arguments.`,
      );
    }
    const tags = new Map(prototype[PAYLOAD]?.map((tag) => [tag.key, tag]));
    tags.set(key, { key, order, isMethod: typeof method === 'function' });
    prototype[PAYLOAD] = [...tags.values()].sort((a, b) => (a.order === b.order ? 0 : a.order - b.order));
  };
}

export function taggedMethod(command: object): PropertyKey | undefined {
  return (command as Tagged)[EXECUTE];
}

/** `undefined` for a payload that has no tags. */
export function taggedValues(payload: unknown): unknown[] | undefined {
  if (typeof payload !== 'object' || payload === null) return undefined;
  const members = payload as Record<PropertyKey, () => unknown>;
  return (payload as Tagged)[PAYLOAD]?.map(({ key, isMethod }) =>
    isMethod ? members[key]?.() : members[key],
  );
}
