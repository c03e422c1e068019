// What each package adds to a browser app: minified and gzipped, with its dependencies.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

// A namespace that escapes keeps every export, also of a CommonJS package.
const everything = (...modules) =>
  modules.map((module, index) => `export * as all${index} from '${module}';`).join('\n');

const bundles = {
  rxlegs: { source: everything('../dist/index.js'), target: 40 },
  'rxlegs, only Signal and Context': { source: "export { Context, Signal } from '../dist/index.js';" },
  'RobotlegsJS with Macrobot': {
    source: `import 'reflect-metadata'; ${everything('@robotlegsjs/core', '@robotlegsjs/macrobot')}`,
  },
  'rxlegs/rest': { source: everything('../dist/rest/index.js'), target: 16 },
  axios: { source: everything('axios') },
  ky: { source: everything('ky') },
  ofetch: { source: everything('ofetch') },
};

const CORE = "export { Context, Signal, transaction, pipeline } from '../dist/index.js';";
const ANGULAR = `${CORE} export { provideRxlegs, injectSignal } from '../dist/angular/index.js';`;
const slim = ['rxlegs-slim', 'module'];

const besideAngular = {
  'Context, Signal, transaction, pipeline': { source: CORE, target: 45 },
  'the same, rxlegs-slim': { source: CORE, conditions: slim },
  'with provideRxlegs and injectSignal': { source: ANGULAR },
  'with those, rxlegs-slim': { source: ANGULAR, conditions: slim, target: 24 },
  'NgRx store and effects': {
    source: `export { Store, provideStore, createAction, props, createReducer, on, createSelector } from '@ngrx/store';
      export { Actions, provideEffects, createEffect, ofType } from '@ngrx/effects';`,
  },
  JsonClient: { source: "export { JsonClient } from '../dist/rest/index.js';", target: 10.5 },
};

// Angular's build lets a bundler drop a library's unused classes and all its debugging metadata. This comes
// near to that, or NgRx would be charged for code that no app ships.
const asAngularBuilds = {
  name: 'as-angular-builds',
  setup: (builder) =>
    builder.onLoad({ filter: /@ngrx.*\.mjs$/ }, async ({ path }) => ({
      contents: (await readFile(path, 'utf8'))
        .replace(/^i0\.ɵɵngDeclareClassMetadata\(/gm, 'false && $&')
        .replace(/static \{ this\.(ɵ\w+) = (.*); \}$/gm, 'static $1 = /* @__PURE__ */ (() => $2)();')
        .replace(/new InjectionToken\(/g, '/* @__PURE__ */ $&'),
    })),
};

const kB = (bytes) => Number((bytes.length / 1000).toFixed(1));

async function sizesOf(rows, external) {
  const table = {};
  for (const [name, { source, target, conditions }] of Object.entries(rows)) {
    const { outputFiles, metafile } = await build({
      stdin: { contents: source, resolveDir: import.meta.dirname },
      bundle: true,
      minify: true,
      format: 'esm',
      target: 'es2022',
      conditions,
      external,
      define: { ngDevMode: 'false' },
      plugins: [asAngularBuilds],
      write: false,
      metafile: true,
    });
    const { imports } = Object.values(metafile.outputs)[0];
    const leftOut = imports.filter(({ path }) => !external.some((prefix) => path.startsWith(prefix)));
    assert.deepEqual(leftOut, [], `${name} left a dependency out.`);
    const [{ contents }] = outputFiles;
    const gzipped = kB(gzipSync(contents, { level: 9 }));
    table[name] = {
      'minified (kB)': kB(contents),
      'gzipped (kB)': gzipped,
      ...(target && { 'at most': target, met: gzipped <= target }),
    };
  }
  return table;
}

console.log('A browser bundle of every export, with its dependencies, RxJS and inversify too');
console.table(await sizesOf(bundles, []));
console.log('What an app gains that has RxJS and Angular already');
console.table(await sizesOf(besideAngular, ['rxjs', '@angular/core', '@angular/common']));
