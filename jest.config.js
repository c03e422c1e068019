import { availableParallelism } from 'node:os';

const shared = {
  roots: ['<rootDir>/spec', '<rootDir>/src'],
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['ts-jest', { useESM: true }] },
  // Specs import the package by name, as users do, and get the source.
  moduleNameMapper: {
    '^rxlegs$': '<rootDir>/src/index.ts',
    '^rxlegs/([\\w/]+)$': '<rootDir>/src/$1/index.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
};

export default {
  testTimeout: 60_000,
  // Jest's default leaves a core free, which on two cores is half of the machine.
  maxWorkers: Math.max(2, availableParallelism() - 1),
  projects: [
    { ...shared, displayName: 'node', testMatch: ['**/*.spec.ts'] },
    { ...shared, displayName: 'browser', testMatch: ['**/*.browser.ts'] },
    { ...shared, displayName: 'package', testMatch: ['**/*.package.ts'] },
    { ...shared, displayName: 'postgres', testMatch: ['**/*.postgres.ts'] },
  ],
};
