/// <reference types="node" />

/** Stands for users' text, of any length, in an index, a lock or a job. It is part of the stored format. */
export function hash(...parts: readonly (string | number)[]): string {
  // Not imported, so that code shared with a browser still bundles.
  const { createHash } = process.getBuiltinModule('node:crypto');
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 32);
}

/** The number of an advisory lock. */
export function lockId(...parts: readonly string[]): number {
  return parseInt(hash(...parts).slice(0, 13), 16);
}
