import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { build } from 'esbuild';
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { install, pack } from '../support/pack.js';
import { App, expectMainJob, fromSetupPage, INSTALL_TIME, portable, withoutAngular } from './support/app.js';

let packed, app;

beforeAll(async () => {
  packed = await pack();
  app = new App(packed.folder);
  await install(app.folder, ...fromSetupPage(/^npm install (\S+\.tgz .*)/m).split(' '));
  app.addMainJob();
}, INSTALL_TIME);

afterAll(() => packed?.remove(), INSTALL_TIME);

describe('an empty app with the tarball installed', () => {
  it('got it by the name that the docs give, without Angular or OpenTelemetry', () => {
    expect(fromSetupPage(/# writes (.*)/)).toBe(basename(packed.tarball));
    const names = ['rxlegs', '@angular', '@opentelemetry'];
    expect(names.filter((name) => existsSync(join(app.folder, 'node_modules', name)))).toEqual(['rxlegs']);
  });

  it('runs the main job in plain JavaScript', () =>
    expectMainJob((url) => app.placeOrders('place-orders.mjs', url)));

  it('runs the main job through require()', () =>
    expectMainJob((url) => app.placeOrders('place-orders.cjs', url)));

  it('runs the JavaScript in the docs as pasted', async () => {
    app.paste('greet.mjs');
    expect(await app.node('greet.mjs')).toBe('Hello, Ada!\n');
  });

  it.each(withoutAngular)('gets the same values from require() and import() of %s', async (name) => {
    const code = `
      const required = require('${name}');
      import('${name}').then((imported) => console.log(JSON.stringify(
        Object.keys(imported).map((key) => imported[key] !== undefined && imported[key] === required[key]),
      )));`;
    expect(new Set(JSON.parse(await app.node('--eval', code)))).toEqual(new Set([true]));
  });

  it('is told what to install for SQLite, where Node has none', async () => {
    const code = `
      const builtin = process.getBuiltinModule;
      process.getBuiltinModule = (name) => (name === 'node:sqlite' ? undefined : builtin(name));
      const { durability } = require('rxlegs/durable');
      const engine = require('rxlegs/durable/sqlite').sqliteEngine('runs.db');
      new (require('rxlegs').Context)().install(durability(engine, { workflows: [] })).initialize();`;
    await expect(app.node('--eval', code)).rejects.toThrow('Run: npm install libsql');
  });

  it('cannot import a file that is not an entry point', async () => {
    await expect(app.node('--eval', "require('rxlegs/dist/commands/index.js')")).rejects.toThrow(
      'ERR_PACKAGE_PATH_NOT_EXPORTED',
    );
  });
});

describe('a minified bundle for the browser', () => {
  /** Writes bundle.mjs. Resolves to the packages, and the folders of rxlegs, that have code in it. */
  async function bundle(contents) {
    const { metafile, warnings } = await build({
      stdin: { contents, resolveDir: app.folder },
      absWorkingDir: app.folder,
      outfile: 'bundle.mjs',
      bundle: true,
      minify: true,
      format: 'esm',
      metafile: true,
    });
    expect(warnings).toEqual([]);
    const parts = Object.entries(metafile.outputs['bundle.mjs'].inputs)
      .filter(([path, { bytesInOutput }]) => path.startsWith('node_modules/') && bytesInOutput > 0)
      .map(([path]) => path.replace('rxlegs/dist/', '').split('/')[1]);
    return [...new Set(parts)];
  }

  const extras = [
    'macros',
    'rest',
    'views',
    'pool',
    'entities',
    'inspect',
    'css-what',
    '@rgrove',
    'durable',
    'devalue',
    'idb',
  ];

  it('of only Signal and Context works, and holds no macro, REST, view or entity code', async () => {
    const parts = await bundle(`
      import { Context, Signal } from 'rxlegs';
      class Double extends Signal {}
      const context = new Context();
      context.commands.map(Double).toCommand(class { execute(n) { return n * 2; } });
      context.signal(Double).request(21).subscribe((n) => console.log(String(n)));`);
    expect(parts).toEqual(expect.arrayContaining(['signals', 'context']));
    expect(parts.filter((part) => extras.includes(part))).toEqual([]);
    expect(await app.node('bundle.mjs')).toBe('42\n');
  });

  it('of every entry point but the durable ones holds none of their code or dependencies', async () => {
    const names = portable.filter((name) => !/durable|testing/.test(name));
    const parts = await bundle(names.map((name, n) => `export * as e${n} from '${name}';`).join(''));
    expect(parts).toEqual(expect.arrayContaining(['undo', 'inspect']));
    expect(parts.filter((part) => ['durable', 'devalue', 'idb'].includes(part))).toEqual([]);
  });

  it('of everything but Angular and undici needs no module of Node and no optional peer', async () => {
    const parts = await bundle(portable.map((name, n) => `export * as e${n} from '${name}';`).join(''));
    expect(parts).toEqual(expect.arrayContaining(extras));
  });

  it('runs the main job', async () => {
    await bundle("export * from './place-orders.mjs';");
    await expectMainJob((url) => app.placeOrders('bundle.mjs', url));
  });
});
