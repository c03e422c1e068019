import { oneLine } from './text.js';

const SHAPES = {
  signal: ['([', '])'],
  guard: ['{{', '}}'],
  command: ['[', ']'],
  /** A macro whose steps are not drawn. */
  macro: ['[[', ']]'],
  lane: ['[(', ')]'],
  view: ['[/', '/]'],
  mediator: ['(', ')'],
} as const;

type Shape = keyof typeof SHAPES;

/** Writes a Mermaid flowchart. Ids are made up, and every label is escaped, so a name is only ever text. */
export class Flowchart {
  readonly #shared: string[] = [];
  readonly #nodes: string[] = [];
  // Last, because Mermaid moves a node into any subgraph that mentions it.
  readonly #links: string[] = [];
  readonly #ids = new Map<unknown, string>();
  #count = 0;
  #depth = 0;

  node(shape: Shape, label: string): string {
    return this.#declare(shape, label, (line) => this.#write(line));
  }

  /** One node for each `key`, outside every group. */
  sharedNode(key: unknown, shape: Shape, label: string): string {
    const id = this.#ids.get(key) ?? this.#declare(shape, label, (line) => this.#shared.push(line));
    this.#ids.set(key, id);
    return id;
  }

  /** A box around the nodes that `fill` adds. */
  group(label: string, fill: () => void): string {
    const id = `group${++this.#count}`;
    this.#write(`subgraph ${id}[${quote(label)}]`);
    this.#depth++;
    this.#write('direction LR');
    fill();
    this.#depth--;
    this.#write('end');
    return id;
  }

  link(from: string, to: string, label = '', arrow: '-->' | '-.->' | '-.-' = '-->'): void {
    this.#links.push(`${from} ${arrow}${label && `|${quote(label)}|`} ${to}`);
  }

  toString(): string {
    return ['flowchart LR', ...this.#shared, ...this.#nodes, ...this.#links].join('\n  ');
  }

  #declare(shape: Shape, label: string, write: (line: string) => void): string {
    const id = `${shape}${++this.#count}`;
    write(id + SHAPES[shape].join(quote(label)));
    return id;
  }

  #write(line: string): void {
    this.#nodes.push('  '.repeat(this.#depth) + line);
  }
}

// Even inside quotes, Mermaid reads HTML, Markdown (so `1.` starts a list) and the words `direction TB`.
const SPECIAL = /[^\p{L}\p{N}\p{M} ,.()]|(?<=\d)[.)]|(?<=direction) /gu;

function quote(label: string): string {
  const escape = (line: string) => oneLine(line).replace(SPECIAL, (sign) => `#${sign.codePointAt(0)};`);
  return `"${
    label
      .split(/\r\n?|\n/)
      .map(escape)
      .join('<br>') || ' '
  }"`;
}
