import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from '@jest/globals';
import ts from 'typescript';
import { modulesOf, readPage } from './support/docs.js';
import { root, runNode } from './support/node.js';

const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith('.md'))
  .map((path) => ({ path, text: readPage(path) }));

it('the code in the docs compiles against the built package', () => {
  const files = new Map(
    pages.flatMap(({ path, text }) =>
      modulesOf(text).map(({ name, code }) => [join(root, `${path}.code`, name), code]),
    ),
  );
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(
    {
      ...config.compilerOptions,
      moduleDetection: 'force',
      noImplicitOverride: true,
      jsx: 'react-jsx',
      types: ['node', 'vite/client'],
    },
    root,
  );
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => files.get(path) ?? ts.sys.readFile(path);
  host.fileExists = (path) => files.has(path) || ts.sys.fileExists(path);
  host.directoryExists = (path) => path.endsWith('.md.code') || ts.sys.directoryExists(path);
  const errors = ts.getPreEmitDiagnostics(ts.createProgram([...files.keys()], options, host));
  expect(files.size).toBeGreaterThan(pages.length);
  expect(ts.formatDiagnostics(errors, host)).toBe('');
}, 180_000);

it("the README's first example runs as pasted", async () => {
  const { outputText } = ts.transpileModule(modulesOf(pages[0].text)[0].code, {
    compilerOptions: { module: 'esnext', target: 'es2022' },
  });
  const { stdout } = await runNode('--input-type=module', '--eval', outputText);
  expect(stdout).toBe('Hello, Ada!\n');
});

it('every link between pages leads to a file and a heading that exist', () => {
  const anchorsOf = (file) =>
    [...readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap(({ path, text }) =>
    [...text.replace(/^```.*?^```/gms, '').matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].flatMap(
      ([link, target, anchor]) => {
        const file = join(root, target ? join(dirname(path), target) : path);
        return existsSync(file) && (!anchor || anchorsOf(file).includes(anchor)) ? [] : `${path}: ${link}`;
      },
    ),
  );
  expect(broken).toEqual([]);
});
