import { misuse, type Class } from '../injector/index.js';
import { fieldsOf, kindOfMember } from './definitions/fields.js';
import { dotted, type Registry } from './definitions/registry.js';
import { didYouMean } from './format/definition-error.js';
import { Speller } from './format/nearest.js';
import type { Setting } from './map/assembly.js';
import type { Blueprint } from './map/entity-map.js';
import type { Part } from './map/part.js';

/** Values for one spawn's fields, by class name or component id: `{ Health: { max: 120 } }`. */
export type Overrides = Readonly<Record<string, object | undefined>>;

/**
 * A blueprint with overrides in place of the styles that they beat. One for a component that only some
 * `alternatives` have is left out, so that a spawn never fails by chance.
 * @internal
 */
export function override(
  blueprint: Blueprint,
  overrides: Overrides,
  registry: Registry,
  alternatives: readonly { readonly blueprint: Blueprint }[],
): Blueprint {
  if (!isRecord(overrides)) throw misuse('spawner.spawn()', 'overrides to be an object', overrides);
  const { path, layout } = blueprint;
  const { parts } = layout;
  const given: Setting[] = [];

  for (const key of Object.keys(overrides)) {
    const values = overrides[key];
    if (values === undefined) continue;
    if (!isRecord(values)) throw misuse('spawner.spawn()', `the override '${key}' to be an object`, values);
    const name = dotted(key);
    const matches = (part: Part) => part.id === key || registry.namesOf(part.type).includes(name);
    let isKnown = false;
    for (let slot = 1; slot <= parts.length; slot++) {
      const part = parts[slot - 1] as Part;
      if (!matches(part)) continue;
      isKnown = true;
      for (const field of Object.keys(values)) {
        const value = values[field];
        const make = (_: unknown, component: object) => {
          assertSettable(component, part.type, key, field, registry);
          return value;
        };
        const earlier = indexIn(given, slot, field);
        if (earlier < 0) given.push({ slot, field, value, make });
        else if (part.id === key) given[earlier] = { slot, field, value, make };
      }
    }
    if (isKnown || alternatives.some((other) => other.blueprint.layout.parts.some(matches))) continue;
    const names = parts.flatMap(({ type, id }) => [...registry.namesOf(type), id ?? '']);
    const meant = didYouMean(new Speller().nearest(key, names));
    throw new Error(`Cannot spawn ${path.join(' → ')}: it has no component '${key}' to override.${meant}`);
  }

  const settings = blueprint.settings.filter(({ slot, field }) => indexIn(given, slot, field) < 0);
  for (const setting of given) settings.push(setting);
  return { path, layout, settings };
}

function indexIn(settings: readonly Setting[], slot: number, field: string): number {
  return settings.findIndex((setting) => setting.slot === slot && setting.field === field);
}

function assertSettable(
  component: object,
  type: Class,
  key: string,
  field: string,
  registry: Registry,
): void {
  const kind = kindOfMember(component, field);
  if (kind === 'field' || (kind === 'absent' && registry.convertersOf(type).has(field))) return;
  const meant = didYouMean(new Speller().nearest(field, fieldsOf(component)));
  throw new Error(`${key} has no field or setter '${field}' to override.${meant}`);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
