import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { install, pack } from '../support/pack.js';
import { App, entryNames, INSTALL_TIME, portable, readProjectFile } from './support/app.js';

const COMPILE_TIME = 300_000;
const CHECK_PACKAGES = { noEmit: true, skipLibCheck: false, skipDefaultLibCheck: true };
let packed, app;

const locked = (...names) =>
  names.map((name) => `${name}@${JSON.parse(readProjectFile(`node_modules/${name}/package.json`)).version}`);

beforeAll(async () => {
  packed = await pack();
  app = new App(packed.folder, { type: 'module' });
  await install(
    app.folder,
    packed.tarball,
    'typescript-5.9@npm:typescript@5.9',
    'typescript-6.0@npm:typescript@6.0',
    'typescript-7@npm:typescript@7',
    ...locked('@types/node', '@angular/core', '@angular/common', 'undici'),
    // For the checkout example.
    ...locked('libsql'),
    // For the type tests.
    ...locked('expect-type', 'zod', '@opentelemetry/api', '@octokit/openapi-types'),
  );
  app.paste('tsconfig.json', 'greeters.ts');
  app.copy('spec/package/app', 'library');
  app.copy('spec/types', 'spec/types');
  app.copy('examples/checkout', 'checkout');
  for (const name of entryNames) app.write(`imports/${name}.ts`, `export * from '${name}';`);
}, INSTALL_TIME);

afterAll(() => packed?.remove(), INSTALL_TIME);

const importing = (names) => names.map((name) => `imports/${name}.ts`);

/** Resolves to what tsc printed, and rejects with that if it found errors. */
function tsc(version, include, options) {
  const compilerOptions = { rootDir: '.', types: [], ...options };
  app.write('project.json', { extends: './tsconfig.json', compilerOptions, include });
  return app.node(`node_modules/typescript-${version}/bin/tsc`, '--project', 'project.json');
}

// `npm run typecheck` runs them under 6.
it(
  'the type tests pass under TypeScript 5.9',
  async () => {
    const { compilerOptions } = JSON.parse(readProjectFile('tsconfig.json'));
    expect(await tsc('5.9', ['spec/types'], compilerOptions)).toBe('');
  },
  COMPILE_TIME,
);

describe.each(['5.9', '6.0', '7'])('TypeScript %s with the settings in the docs', (version) => {
  const outDir = `out-${version}`;
  const compile = (include, options) => tsc(version, include, { outDir, ...options });

  it.each([
    ['Node’s resolution', entryNames, {}],
    ['a bundler’s resolution', portable, { module: 'preserve', exactOptionalPropertyTypes: true }],
    [
      'Node’s types for the DOM’s',
      ['rxlegs', 'rxlegs/rest', 'rxlegs/entities'],
      { lib: ['es2022'], types: ['node'] },
    ],
  ])(
    'finds no fault or dangling name in the published types, with %s',
    async (_, names, options) => {
      expect(await compile(importing(names), { ...CHECK_PACKAGES, ...options })).toBe('');
    },
    COMPILE_TIME,
  );

  it.each(['library', 'library-extras'])(
    'writes portable declarations for a user’s %s.ts',
    async (name) => {
      await compile([`library/${name}.ts`], { declaration: true });
      const declarations = readFileSync(join(app.folder, outDir, `library/${name}.d.ts`), 'utf8');
      expect(declarations).toMatch(/import\("rxlegs(\/\w+)?"\)/);
      expect(declarations).not.toMatch(/node_modules|\bany\b/);
      app.write('user.ts', `export * from './${outDir}/library/${name}.js';`);
      expect(await compile(['user.ts'], CHECK_PACKAGES)).toBe('');
    },
    COMPILE_TIME,
  );

  it(
    'builds the decorators in the docs and the checkout example, which then run',
    async () => {
      await compile(['greeters.ts', 'checkout'], { types: ['node'] });
      expect(await app.node(`${outDir}/greeters.js`)).toBe('Hello from a decorator\nHello from a list\n');
      expect(await app.node(`${outDir}/checkout/main.js`)).toContain('receipts: A, B, D, F\n');
    },
    COMPILE_TIME,
  );
});
