import { nameOf, type Class } from '../injector/index.js';
import type { CommandRun } from './command-run.js';

/** What the positions in one tree of runs share. */
interface Tree {
  seed: string | undefined;
  timesUndone: Map<string, number> | undefined;
}

/** Where a step is in its tree of runs. It is the same whenever the same payload meets the same results. */
export class Position {
  /** The index of each step on the way down, such as `-0-2`. */
  readonly path: string;
  /** The same for each attempt at a step, until the step is undone or is repeated after a success. */
  readonly id: string;
  readonly #tree: Tree;
  readonly #step: string;
  #wasKeyRead = false;

  private constructor(tree: Tree, path: string, command: Class) {
    this.path = path;
    this.#tree = tree;
    // With the name, since a retried function may choose another command for the same place.
    this.#step = `${path}-${hash(nameOf(command))}`;
    const timesUndone = tree.timesUndone?.get(this.#step);
    this.id = timesUndone ? `${this.#step}-u${timesUndone}` : this.#step;
  }

  /** The idempotency keys in its tree start with `seed`, which is random by default. */
  static root(command: Class, seed?: string): Position {
    return new Position({ seed, timesUndone: undefined }, '', command);
  }

  static of({ parent, observer, plan }: CommandRun): Position {
    if (!parent) return observer.position ?? Position.root(plan.command);
    const outer = parent.position;
    const path = observer.index === undefined ? outer.path : `${outer.path}-${observer.index}`;
    return new Position(outer.#tree, path, plan.command);
  }

  /** If so, the command's attempts are taken to have one effect between them. */
  get wasKeyRead(): boolean {
    return this.#wasKeyRead;
  }

  readKey(): string {
    this.#wasKeyRead = true;
    return (this.#tree.seed ??= randomSeed()) + this.id;
  }

  /** A later attempt at this step is new work, with a new key. */
  noteUndone(): void {
    const times = (this.#tree.timesUndone ??= new Map<string, number>());
    times.set(this.#step, (times.get(this.#step) ?? 0) + 1);
  }
}

// Not `randomUUID`, which a page on plain HTTP lacks.
function randomSeed(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(4)), (n) => n.toString(16).padStart(8, '0')).join(
    '',
  );
}

/** FNV-1a. Stored runs depend on it, so it must never change. */
export function hash(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(36);
}
