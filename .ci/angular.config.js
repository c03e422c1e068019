import { join } from 'node:path';
import config from '../jest.config.js';

const rootDir = join(import.meta.dirname, '..');
const [node] = config.projects;

const project = (version, zone) => ({
  ...node,
  rootDir,
  roots: ['<rootDir>/spec/angular', '<rootDir>/src'],
  displayName: `${version}-${zone}`,
  // spec/angular/support/set-up.ts checks that these hold.
  globals: { angularSetUp: { version, hasZone: zone === 'zone' } },
  ...(version === 22 && { resolver: '<rootDir>/.ci/angular22/resolver.cjs' }),
  ...(zone === 'zone'
    ? {
        setupFiles: ['<rootDir>/spec/angular/support/load-zone.ts'],
        // zone.js patches Node's own modules, which go on using it after a spec has ended.
        testEnvironmentOptions: { globalsCleanup: 'off' },
        // zone.js cannot follow a native `await`, so Angular's builder compiles it away too.
        transform: { '\\.(ts|mjs)$': '<rootDir>/.ci/without-await.cjs' },
        transformIgnorePatterns: ['/node_modules/(?!@angular/)'],
      }
    : { testMatch: ['**/*.spec.ts', '**/*.browser.ts'] }),
});

export default {
  ...config,
  rootDir,
  projects: [project(21, 'zone'), project(22, 'zoneless'), project(22, 'zone')],
};
