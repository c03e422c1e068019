// What each package adds to a browser app: minified and gzipped, with its dependencies, RxJS and inversify too.
import assert from 'node:assert/strict';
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

const kB = (bytes) => Number((bytes.length / 1000).toFixed(1));

const table = {};
for (const [name, { source, target }] of Object.entries(bundles)) {
  const { outputFiles, metafile } = await build({
    stdin: { contents: source, resolveDir: import.meta.dirname },
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    write: false,
    metafile: true,
  });
  assert.deepEqual(Object.values(metafile.outputs)[0].imports, [], `${name} left a dependency out.`);
  const [{ contents }] = outputFiles;
  const gzipped = kB(gzipSync(contents, { level: 9 }));
  table[name] = {
    'minified (kB)': kB(contents),
    'gzipped (kB)': gzipped,
    ...(target && { 'at most': target, met: gzipped <= target }),
  };
}
console.log('A browser bundle of every export, with its dependencies');
console.table(table);
