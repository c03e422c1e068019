import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { launchBrowser } from '../support/browser.js';
import { node24 } from '../support/node24.js';
import { pack, root } from '../support/pack.js';
import { expectSlim } from './support/expect-slim.js';
import { freePort, shell } from './support/processes.js';

const SLOW = 900_000;
const NG = 'node_modules/@angular/cli/bin/ng.js';

let packed, browser;
beforeAll(async () => {
  [packed, browser] = await Promise.all([pack(), launchBrowser()]);
}, SLOW);
afterAll(() => Promise.all([browser?.close(), packed?.remove()]), SLOW);

/** Clicks the app's button in Chromium. */
async function expectGreeting(url) {
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (log) => log.type() === 'error' && errors.push(log.text()));
  await page.goto(url);
  // Hydration takes the attribute off.
  await page.locator('app-root:not([ngh])').waitFor();
  await page.getByRole('button', { name: 'Greet' }).click();
  await page.getByRole('heading', { name: 'Hello, Ada!' }).waitFor();
  expect(await page.locator('p').textContent()).toContain('rxlegs-slim');
  expect(errors).toEqual([]);
  await page.close();
}

// Exact versions, since the CLI's packages need one another's patch, and a registry may have only some of the newest.
describe.each([
  ['21.2.32', async () => process.execPath],
  ['22.3.0', node24],
])('a new server-rendered app from Angular CLI %s, after ng add', (cli, findNode) => {
  let folder, node, added;
  const ng = (...args) => shell(folder, node).run(node, NG, ...args);
  const read = (path) => readFileSync(join(folder, path), 'utf8');
  const targets = (project = 'app') => JSON.parse(read('angular.json')).projects[project].architect;
  const add = (...args) => ng('add', packed.tarball, '--skip-confirmation', ...args);

  beforeAll(async () => {
    [folder, node] = [join(packed.folder, cli), await findNode()];
    const options = ['--directory', cli, '--ssr', '--defaults', '--skip-git', '--skip-install'];
    await shell(packed.folder, node).run('npx', '--yes', `@angular/cli@${cli}`, 'new', 'app', ...options);
    const pins = [
      'devDependencies.@angular/cli',
      'devDependencies.@angular/build',
      'dependencies.@angular/ssr',
    ];
    await shell(folder, node).run('npm', 'pkg', 'set', ...pins.map((path) => `${path}=${cli}`));
    await shell(folder, node).run('npm', 'install');
    added = await add();
    cpSync(join(root, 'spec/angular/new-app/app.ts'), join(folder, 'src/app/app.ts'));
  }, SLOW);

  it('has the peers, the provider, and the condition beside Angular’s own', () => {
    expect(added).not.toMatch(/warn|unmet/i);
    expect(Object.keys(JSON.parse(read('package.json')).dependencies)).toEqual(
      expect.arrayContaining(['rxlegs', 'inversify', 'reflect-metadata']),
    );
    expect(read('src/app/app.config.ts').match(/provideRxlegs\(\)/g)).toHaveLength(1);
    expect(targets()).toMatchObject({
      build: {
        options: {
          conditions: ['module', 'production', 'rxlegs-slim'],
          allowedCommonJsDependencies: ['reflect-metadata', '@rgrove/parse-xml'],
        },
        configurations: { development: { conditions: ['module', 'development', 'rxlegs-slim'] } },
      },
      serve: { options: { prebundle: { exclude: ['rxlegs'] } } },
    });
  });

  it(
    'builds with no warning and no inversify, and runs a command in Chromium',
    async () => {
      expect(await ng('build')).not.toMatch(/warn/i);
      expectSlim(read('dist/app/3rdpartylicenses.txt'));
      const variables = { PORT: await freePort(), NG_ALLOWED_HOSTS: 'localhost' };
      const server = await shell(folder, node, variables).serve('dist/app/server/server.mjs');
      await expectGreeting(server.url).finally(server.stop);
    },
    SLOW,
  );

  // The rest would take minutes more for each version.
  if (!cli.startsWith('21.')) return;

  it(
    'is left as it is by a second ng add',
    async () => {
      const files = () => ['angular.json', 'package.json', 'src/app/app.config.ts'].map(read);
      const before = files();
      expect(await add()).not.toContain('UPDATE');
      expect(files()).toEqual(before);
    },
    SLOW,
  );

  it(
    'runs it under ng serve, with the same condition',
    async () => {
      const server = await shell(folder, node).serve(NG, 'serve', '--port', await freePort());
      // Read before the stop, which esbuild complains of.
      const output = await expectGreeting(server.url).then(server.output).finally(server.stop);
      expect(output).not.toMatch(/warn|error/i);
    },
    SLOW,
  );

  it(
    'passes ng test, with the docs’ code for a signal store and TanStack Query',
    async () => {
      const libraries = ['@ngrx/signals@21.1.1', '@tanstack/angular-query-experimental@5.107.1'];
      await shell(folder, node).run('npm', 'install', ...libraries);
      const [, code] = /^```typescript\n(.*?)^```/ms.exec(
        readFileSync(join(root, 'docs/angular.md'), 'utf8'),
      );
      writeFileSync(join(folder, 'src/app/from-docs.ts'), code);
      cpSync(join(root, 'spec/angular/new-app/app.vitest.ts'), join(folder, 'src/app/app.spec.ts'));
      expect(await ng('test', '--watch=false')).toMatch(/Tests +2 passed/);
    },
    SLOW,
  );

  it(
    'keeps the settings of a second application, and says which projects it can be added to',
    async () => {
      await ng('generate', 'application', 'admin', '--defaults', '--skip-install', '--no-standalone');
      const workspace = JSON.parse(read('angular.json'));
      const { build, serve } = workspace.projects.admin.architect;
      build.options.allowedCommonJsDependencies = ['lodash'];
      Object.assign(build.configurations, {
        french: { baseHref: '/fr/' },
        debug: { optimization: { scripts: false } },
        worker: { conditions: ['worker'] },
      });
      serve.configurations.production.prebundle = false;
      serve.configurations.development.prebundle = { exclude: ['lodash'] };
      writeFileSync(join(folder, 'angular.json'), JSON.stringify(workspace));

      const setUp = (project) => ng('generate', 'rxlegs:ng-add', '--project', project);
      await expect(setUp('typo')).rejects.toThrow(
        '"typo" is not an application. Give --project one of: app, admin.',
      );
      await setUp('admin');
      expect(await setUp('admin')).not.toContain('UPDATE');
      expect(read('projects/admin/src/app/app-module.ts')).toContain('provideRxlegs()');
      expect(targets('admin').build.configurations.french).toEqual({ baseHref: '/fr/' });
      expect(targets('admin')).toMatchObject({
        build: {
          options: { allowedCommonJsDependencies: ['lodash', 'reflect-metadata', '@rgrove/parse-xml'] },
          configurations: {
            debug: { conditions: ['module', 'development', 'rxlegs-slim'] },
            worker: { conditions: ['worker', 'rxlegs-slim'] },
          },
        },
        serve: {
          configurations: {
            production: { prebundle: false },
            development: { prebundle: { exclude: ['lodash', 'rxlegs'] } },
          },
        },
      });
    },
    SLOW,
  );
});
