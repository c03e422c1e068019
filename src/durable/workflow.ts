import { describe, misuse, nameOf } from '../injector/index.js';
import type { Macro } from '../macros/index.js';
import type { WorkflowVersion } from './engine.js';
import { toStored } from './stored-text.js';

declare const types: unique symbol;

/** The command class that `durable` returns. Extend it to give it a name. */
export type Workflow<P = unknown, R = unknown> = Macro<P, R> & {
  /** For the compiler only. */
  readonly [types]: (payload: P) => R;
};

/** What `durable` was given. */
export interface Definition {
  readonly name: string;
  readonly version: number;
  readonly command: unknown;
  readonly id: ((payload: unknown) => unknown) | undefined;
  readonly key: ((payload: unknown) => unknown) | undefined;
}

/** The static key under which a workflow's class holds its definition. */
export const DEFINITION = Symbol('durable definition');

export function definitionOf(workflow: unknown): Definition | undefined {
  return typeof workflow === 'function' ? (workflow as { [DEFINITION]?: Definition })[DEFINITION] : undefined;
}

/** The name of a workflow that is given as a class or by name, as it is stored. */
export function storedNameOf(workflow: unknown, caller: string): string {
  const name = typeof workflow === 'string' ? workflow : definitionOf(workflow)?.name;
  if (name === undefined) throw misuse(caller, 'a class that durable() made, or its name', workflow);
  return toStored(name);
}

/** The workflows that one context lists. */
export class Workflows {
  /** Highest version first. */
  readonly all: readonly Definition[];
  readonly versions: readonly WorkflowVersion[];

  constructor(workflows: readonly unknown[]) {
    const all = new Set<Definition>();
    for (const workflow of workflows) {
      const definition = definitionOf(workflow);
      if (!definition) throw misuse('durability({ workflows })', 'classes that durable() made', workflow);
      const { name, version } = definition;
      if ([...all].some((other) => other !== definition && other.name === name && other.version === version))
        throw new Error(
          `Two workflows are version ${version} of '${name}'. Give ${nameOf(workflow)} another name or version.`,
        );
      all.add(definition);
    }
    this.all = [...all].sort((a, b) => b.version - a.version);
    this.versions = this.all.map(({ name, version }) => ({ workflow: toStored(name), version }));
  }

  of({ workflow, version }: WorkflowVersion): Definition | undefined {
    return this.all[
      this.versions.findIndex((each) => each.workflow === workflow && each.version === version)
    ];
  }

  /** A name stands for its highest version. */
  listed(workflow: unknown, caller: string): Definition {
    storedNameOf(workflow, caller);
    const found = definitionOf(workflow) ?? this.all.find(({ name }) => name === workflow);
    if (!found) throw notListed(workflow);
    this.assertListed(found);
    return found;
  }

  assertListed(definition: Definition): void {
    if (!this.all.includes(definition)) throw notListed(definition.name);
  }
}

function notListed(name: unknown): Error {
  return new Error(
    `The workflow ${describe(name)} is not listed. Add it to durability(engine, { workflows }).`,
  );
}
