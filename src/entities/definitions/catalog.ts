import type { Blueprint } from '../map/entity-map.js';
import { variantOf } from './variants.js';

export interface Single {
  readonly kind: 'single';
  readonly blueprint: Blueprint;
}

export interface Numbered {
  readonly kind: 'numbered';
  readonly count: number;
  /** Serves every variant that has no rules of its own. */
  readonly blueprint: Blueprint;
  readonly styled: ReadonlyMap<number, Blueprint>;
}

export interface Choice {
  readonly kind: 'choice';
  readonly options: readonly (Single | Numbered)[];
  readonly optionsById: ReadonlyMap<string, Single | Numbered>;
}

export type Spawnable = Single | Numbered | Choice;

/** What a load comes to: everything that can be spawned, with nothing left to work out. */
export class Catalog {
  readonly spawnables = new Map<string, Spawnable>();
  readonly bases = new Set<string>();

  variantOf(id: string): { random: Numbered; number: number } | undefined {
    return variantOf(id, (stem) => {
      const found = this.spawnables.get(stem);
      return found?.kind === 'numbered' ? found : undefined;
    });
  }

  /** A module that adds each id, and the ids of its options, to `SpawnableIds`. */
  toTypes(): string {
    const members: string[] = [];
    const add = (id: string, options: Iterable<string> = []) =>
      members.push(`    ${literal(id)}: ${Array.from(options, literal).join(' | ') || 'never'};\n`);
    for (const [id, spawnable] of this.spawnables) {
      add(id, spawnable.kind === 'choice' ? spawnable.optionsById.keys() : []);
      if (spawnable.kind === 'numbered') for (let n = 1; n <= spawnable.count; n++) add(`${id}${n}`);
    }
    return (
      "// Written by spawner.toTypes().\nimport 'rxlegs/entities';\n\n" +
      `declare module 'rxlegs/entities' {\n  interface SpawnableIds {\n${members.join('')}  }\n}\n`
    );
  }
}

function literal(text: string): string {
  return JSON.stringify(text);
}
