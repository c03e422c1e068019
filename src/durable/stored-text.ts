// A database may cut a string at a NUL, and UTF-8 has no lone surrogate. Either could make two ids one.

/** A name, an id or a key as an engine gets it. Ordinary text stays as it is. */
export function toStored(text: string): string {
  return JSON.stringify(text).slice(1, -1);
}

export function fromStored(stored: string): string {
  return JSON.parse(`"${stored}"`) as string;
}

/** One string for a run's name, to look it up by. */
export function keyOf({ workflow, id }: { workflow: string; id: string }): string {
  return `${workflow}\n${id}`;
}
