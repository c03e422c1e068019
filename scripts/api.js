// Writes the report of the public API from the built types. With --print, it prints the report instead.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { buildSync } from 'esbuild';
import { entryPoints } from './entry-points.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const namespaceOf = ({ name }) => name.replaceAll('/', '_');

// One run over all the entry points, or each one's report would repeat the core types that it reaches.
function extract(folder) {
  const index = join(folder, 'index.d.ts');
  const lines = entryPoints.flatMap((entry) => [
    `import * as ${namespaceOf(entry)} from ${JSON.stringify(entry.code)};`,
    `export { ${namespaceOf(entry)} };`,
  ]);
  writeFileSync(index, lines.join('\n'));
  const silent = { default: { logLevel: 'none' } };
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: index,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions: { module: 'nodenext', types: [] }, files: [index] } },
      apiReport: {
        enabled: true,
        includeForgottenExports: true,
        reportFileName: 'report',
        reportFolder: folder,
        reportTempFolder: join(folder, 'temp'),
      },
      messages: {
        compilerMessageReporting: { default: { logLevel: 'error' } },
        extractorMessageReporting: silent,
        tsdocMessageReporting: silent,
      },
    },
  });
  const { succeeded } = Extractor.invoke(config, {
    localBuild: true,
    messageCallback: (message) => (message.handled = message.logLevel !== 'error'),
  });
  if (!succeeded) throw new Error('API Extractor could not read the built types.');
  return /^```ts\n(.*)^```/ms.exec(readFileSync(join(folder, 'report.api.md'), 'utf8'))[1];
}

// API Extractor does not tell `export type` from `export`, and the change from one to the other is a break.
function valuesOf({ code }) {
  const options = { bundle: true, packages: 'external', format: 'esm', write: false, metafile: true };
  return Object.values(buildSync({ entryPoints: [code], ...options }).metafile.outputs)[0].exports;
}

const section = (title, code) =>
  `## ${title}\n\n<!-- prettier-ignore -->\n\`\`\`ts\n${code.trim()}\n\`\`\`\n`;

function format(extracted) {
  // Release tags are not used here, and a spec checks the doc comments.
  let declarations = extracted.replace(/^ *\/\/ .*\n/gm, '');
  const sections = entryPoints.map((entry) => {
    const id = namespaceOf(entry);
    const namespace = `declare namespace ${id} {\\s+export {([^}]*)}\\s+}\\s+export { ${id} }\\s+`;
    const [whole, list] = new RegExp(namespace).exec(declarations);
    declarations = declarations.replace(whole, '');
    const values = valuesOf(entry);
    const names = list.split(',').map((name) => name.trim());
    const lines = names
      .sort()
      .map((name) => (values.includes(name.split(' ').at(-1)) ? name : `type ${name}`));
    return section(entry.name, `export {\n${lines.map((line) => `    ${line},\n`).join('')}};`);
  });
  return [
    '# The public API\n',
    'Written by `npm run api` and compared by `npm run test:package`. It lists what each entry point exports, and then declares those names and every type that they reach.\n',
    ...sections,
    section('Declarations', declarations),
  ].join('\n');
}

const folder = mkdtempSync(join(tmpdir(), 'rxlegs-api-'));
try {
  const report = format(extract(folder));
  if (process.argv.includes('--print')) {
    process.stdout.write(report);
  } else {
    mkdirSync(join(root, 'api'), { recursive: true });
    writeFileSync(join(root, 'api', 'report.md'), report);
    console.log('Wrote api/report.md');
  }
} finally {
  rmSync(folder, { recursive: true });
}
