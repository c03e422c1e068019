/** What errors and traces call an identifier or an object. A class's own static `label` survives minifiers. */
export function nameOf(id: unknown): string {
  if (typeof id === 'function') {
    const label = Object.hasOwn(id, 'label') && (id as { label?: unknown }).label;
    return typeof label === 'string' ? label : id.name || 'anonymous';
  }
  if (typeof id === 'symbol') return id.description ?? 'Symbol()';
  if (typeof id === 'string') return `'${id}'`;
  if (typeof id !== 'object' || id === null) return String(id);
  return id.constructor ? nameOf(id.constructor) : 'Object';
}

/** The error for an argument of the wrong kind. */
export function misuse(caller: string, expected: string, actual: unknown): TypeError {
  const hint = actual === undefined ? ' Check for a circular import, which leaves a class undefined.' : '';
  return new TypeError(`${caller} expects ${expected}, but got ${describe(actual)}.${hint}`);
}

/** A short account of a value that gives away none of an object's content. */
export function describe(value: unknown): string {
  if (typeof value === 'function') return value.name ? nameOf(value) : 'a function';
  if (Array.isArray(value)) return 'an array';
  if (typeof value !== 'object' || value === null) return nameOf(value);
  const name = nameOf(value);
  return name === 'Object' ? 'an object' : `an instance of ${name}`;
}
