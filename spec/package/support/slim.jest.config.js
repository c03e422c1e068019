// The Node specs, with each module that the `rxlegs-slim` condition swaps taken from where package.json says.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import config from '../../../jest.config.js';

const root = new URL('../../../', import.meta.url);
const { exports } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));
const swapped = Object.entries(exports)
  .filter(([, target]) => target['rxlegs-slim'])
  .map(([path, target]) => [
    `^rxlegs${path.slice(1)}$`,
    target['rxlegs-slim'].replace(/^\.\/dist(.*)\.js$/, '<rootDir>/src$1.ts'),
  ]);
const node = config.projects.find(({ displayName }) => displayName === 'node');

export default {
  ...node,
  rootDir: fileURLToPath(root),
  testTimeout: config.testTimeout,
  maxWorkers: config.maxWorkers,
  moduleNameMapper: { ...Object.fromEntries(swapped), ...node.moduleNameMapper },
  // These do not use the injector of src/: REST has none, and the others start Node on the built package.
  testPathIgnorePatterns: ['/spec/(rest|examples|memory)/', '/spec/docs'],
};
