import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from '@jest/globals';
import ts from 'typescript';
import { root, runNode } from './support/node.js';

const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith('.md'))
  .map((path) => ({ path, text: readFileSync(join(root, path), 'utf8') }));

/** Each ts block is a module, unless it is fenced `ts continued`. Blank lines keep the page's line numbers. */
function modulesOf({ text }) {
  const modules = [];
  for (const { 1: continued, 2: code, index } of text.matchAll(/^```ts( continued)?\n(.*?)^```/gms)) {
    const soFar = continued ? modules.pop() : '';
    const gap = text.slice(0, index).split('\n').length - soFar.split('\n').length + 1;
    modules.push(soFar + '\n'.repeat(gap) + code);
  }
  return modules;
}

it('the code in the docs compiles against the built package', () => {
  const files = new Map(
    pages.flatMap((page) => modulesOf(page).map((code, n) => [join(root, `${page.path}.${n}.ts`), code])),
  );
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(
    { ...config.compilerOptions, moduleDetection: 'force', noImplicitOverride: true },
    root,
  );
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => files.get(path) ?? ts.sys.readFile(path);
  const errors = ts.getPreEmitDiagnostics(ts.createProgram([...files.keys()], options, host));
  expect(files.size).toBeGreaterThan(pages.length);
  expect(ts.formatDiagnostics(errors, host)).toBe('');
}, 180_000);

it("the README's first example runs as pasted", async () => {
  const { outputText } = ts.transpileModule(modulesOf(pages[0])[0], {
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
