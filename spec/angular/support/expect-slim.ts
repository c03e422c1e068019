import { expect } from '@jest/globals';

/** Takes the licence file of an Angular build, which names each package that has code in it. */
export function expectSlim(licences: string): void {
  const bundled = licences.match(/(?<=^Package: ).*/gm);
  expect(bundled).toContain('rxlegs');
  expect(bundled.filter((name) => /inversify|reflect-metadata/.test(name))).toEqual([]);
}
