import type { Class } from '../../injector/index.js';
import type { Problems } from '../format/problems.js';
import type { Setting } from '../map/assembly.js';
import type { Blueprint } from '../map/entity-map.js';
import { Entity } from '../map/entity.js';
import { Layout } from '../map/layout.js';
import { extendParts, partsOf, type Part } from '../map/part.js';
import type { Assignment, Assignments } from './assignments.js';
import { Cascade, type Layer } from './cascade.js';
import { Catalog, type Numbered, type Single, type Spawnable } from './catalog.js';
import { ancestorsOf } from './inheritance.js';
import type { Definition, Option, Random, Select, Template } from './outline.js';
import type { Styles } from './styles.js';

/** A template with everything that it inherits. */
interface Resolved {
  readonly entityType: Class<Entity>;
  /** Those from the file alone, since a nearer template may name another entity class. */
  readonly parts: readonly Part[];
  readonly cascade: Cascade;
}

type Layers = readonly (Layer | undefined)[];

/** Works out inheritance and the cascade. Give it each definition after those that it uses. */
export class Resolver {
  readonly catalog = new Catalog();
  readonly layouts = new Map<Definition, Layout>();
  readonly #styles: Styles;
  readonly #assignments: Assignments;
  readonly #problems: Problems;
  readonly #root: Resolved;
  readonly #resolved = new Map<Definition, Resolved>();
  readonly #classParts = new Map<Class<Entity>, readonly Part[]>();

  constructor(styles: Styles, assignments: Assignments, problems: Problems) {
    this.#styles = styles;
    this.#assignments = assignments;
    this.#problems = problems;
    this.#root = { entityType: Entity, parts: [], cascade: new Cascade(styles.global) };
  }

  add(definition: Definition): void {
    if (definition.kind === 'option') return;
    if (definition.kind === 'base' || definition.kind === 'template') this.#inherit(definition);
    if (definition.kind === 'base') return void this.catalog.bases.add(definition.id);
    const spawnable = definition.kind === 'select' ? this.#choice(definition) : this.#spawnable(definition);
    if (spawnable) this.catalog.spawnables.set(definition.id, spawnable);
  }

  #inherit(template: Template): void {
    const [parent, second] = template.uses;
    const followsMistake = template.uses.some((used) => used.isIncomplete);
    template.isIncomplete ||= followsMistake;
    // After a mistake the result is never used, and the limit on ancestry must not be reported again and again.
    const isPlain = !second || followsMistake;
    // Only templates can be extended.
    const ancestors = isPlain ? [] : (ancestorsOf(template, this.#problems) as Template[]);
    // The list starts with the first parent's own ancestry, which is worked out already.
    const resolved = [...ancestors.slice(ancestors.indexOf(parent as Template) + 1), template].reduce(
      (farther, nearer) => this.#extend(farther, nearer),
      (parent && this.#resolved.get(parent)) ?? this.#root,
    );
    const { entityType, parts } = resolved;
    if (!this.#classParts.has(entityType)) this.#classParts.set(entityType, partsOf(entityType));
    this.#resolved.set(template, resolved);
    this.layouts.set(
      template,
      new Layout(entityType, extendParts(this.#classParts.get(entityType) ?? [], parts)),
    );
  }

  #extend({ entityType, parts, cascade }: Resolved, template: Template): Resolved {
    return {
      entityType: template.entityType ?? entityType,
      parts: extendParts(parts, template.parts),
      cascade: cascade.under(this.#styles.of(template)),
    };
  }

  #choice(select: Select): Spawnable {
    const optionsById = new Map<string, Single | Numbered>();
    const options = select.options.flatMap((option: Option) => {
      const [used] = option.uses;
      const layers = [this.#styles.of(select), this.#styles.of(option)];
      const spawnable = used && this.#spawnable(used, [select.id], layers);
      if (spawnable && option.id) optionsById.set(option.id, spawnable);
      return spawnable ?? [];
    });
    return { kind: 'choice', options, optionsById };
  }

  #spawnable(
    definition: Definition,
    path: string[] = [],
    nearer: Layers = [],
  ): Single | Numbered | undefined {
    if (definition.kind === 'random') return this.#numbered(definition, path, nearer);
    const { blueprint, checks } = this.#blueprint(definition, path, nearer);
    for (const check of checks) check(undefined);
    return { kind: 'single', blueprint };
  }

  #numbered(random: Random, path: string[], nearer: Layers): Numbered | undefined {
    const { id, count, uses } = random;
    const [template] = uses;
    if (!template) return undefined;
    const variant = (layer?: Layer) =>
      this.#blueprint(template, [...path, id], [this.#styles.of(random), layer, ...nearer]);

    const styled = new Map<number, Blueprint>();
    for (const [number, layer] of this.#styles.ofVariants(random)) {
      const { blueprint, checks } = variant(layer);
      for (const check of checks) check(number);
      styled.set(number, blueprint);
    }
    const { blueprint, checks } = variant();
    for (const check of checks) for (let n = 1; n <= count; n++) if (!styled.has(n)) check(n);
    return { kind: 'numbered', count, blueprint, styled };
  }

  #blueprint(template: Definition, path: string[], nearer: Layers) {
    // A template is always added before whatever uses it.
    const layout = this.layouts.get(template) as Layout;
    const inherited = (this.#resolved.get(template) as Resolved).cascade;
    const cascade = nearer.reduce((farther, layer) => farther.under(layer), inherited);
    const settings: Setting[] = [];
    const checks: NonNullable<Assignment['check']>[] = [];
    layout.parts.forEach((part, index) => {
      for (const declaration of cascade.winners(this.#styles.styledAs(part))) {
        // Only a declaration that fits the class can win.
        const { value, make, check } = this.#assignments.of(declaration, part.type) as Assignment;
        settings.push({ slot: index + 1, field: declaration.field, value, make });
        if (check) checks.push(check);
      }
    });
    return { blueprint: { path: [...path, template.id], layout, settings }, checks };
  }
}
