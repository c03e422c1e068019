import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { install, pack } from '../support/pack.js';
import { App, expectMainJob, fromSetupPage, INSTALL_TIME, withoutAngular } from './support/app.js';

let packed, app;

beforeAll(async () => {
  packed = await pack();
  app = new App(packed.folder);
  await install(app.folder, packed.tarball);
  await install(app.folder, ...fromSetupPage(/^npm install (--save-dev jest.*)/m).split(' '));
  app.paste('tsconfig.json', 'jest.config.js', 'double.test.ts');
  app.addMainJob();
}, INSTALL_TIME);

afterAll(() => packed?.remove(), INSTALL_TIME);

/** Resolves to the number of tests that passed. */
async function jest(file) {
  const report = await app.node('node_modules/jest/bin/jest.js', '--json', '--cacheDirectory=.cache', file);
  return JSON.parse(report).numPassedTests;
}

describe('a CommonJS jest project, set up as the docs say', () => {
  it('passes the test in the docs, which also compiles', async () => {
    expect(await jest('double.test.ts')).toBe(1);
    expect(await app.node('node_modules/typescript/bin/tsc', '--noEmit')).toBe('');
  }, 300_000);

  it('loads every entry point but rxlegs/angular', async () => {
    const tests = withoutAngular.map(
      (name) => `it('${name}', () => expect(Object.keys(require('${name}'))).not.toEqual([]));`,
    );
    app.write('entry-points.test.js', tests.join('\n'));
    expect(await jest('entry-points.test.js')).toBe(withoutAngular.length);
  }, 300_000);

  it('runs the main job', async () => {
    await expectMainJob(async (url) => {
      app.write(
        'orders.test.js',
        `it('places orders', async () => {
          const outcomes = await require('./place-orders.cjs').placeOrders('${url}');
          require('node:fs').writeFileSync('outcomes.json', JSON.stringify(outcomes));
        }, 60_000);`,
      );
      await jest('orders.test.js');
      return JSON.parse(readFileSync(join(app.folder, 'outcomes.json'), 'utf8'));
    });
  }, 300_000);
});
