import { expect, it } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../support/node.js';

// npm does not look at the library again. To refresh it, run `npm update rxlegs` in examples/angular.
it('the shop’s lock file has the library’s present dependencies', () => {
  const read = (path) => JSON.parse(readFileSync(join(root, path), 'utf8'));
  const locked = read('examples/angular/package-lock.json').packages['node_modules/rxlegs'];
  expect(locked.dependencies).toEqual(read('package.json').dependencies);
});
