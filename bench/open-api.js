// What 100 calls through openApi add to a run of tsc, on GitHub's API of 136,000 lines.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const CALLS = 100;
const MOST_SECONDS = 5;
const ROUNDS = 3;
const root = join(import.meta.dirname, '..');

/** Calls of every method, spread over the API. Each uses its result, so that its type is worked out. */
function someCalls(count) {
  const text = readFileSync(join(root, 'node_modules/@octokit/openapi-types/types.d.ts'), 'utf8');
  const operations = [...text.matchAll(/^ {2}"(\/[^"]*)": \{$(.*?)^ {2}\};/gms)].flatMap(([, path, item]) =>
    [...item.matchAll(/^ {4}(get|post|put|patch|delete): operations/gm)].map(([, method]) => ({
      path,
      method,
    })),
  );
  assert.ok(operations.length > CALLS, 'The operations of the API were not found.');
  return Array.from({ length: count }, (_, n) => {
    const { path, method } = operations[Math.floor((n * operations.length) / count)];
    const operation = `paths['${path}']['${method}']`;
    const options = `{ ...url<${operation}>()${method === 'delete' ? `, body: body<${operation}>()` : ''} }`;
    const rest = /^p/.test(method) ? `body<${operation}>(), ${options}` : options;
    return `api.${method}('${path}', ${rest}).subscribe((result) => [result]);`;
  });
}

/** Runs in a process of its own, as tsc does, and prints the seconds of CPU that it took. */
function check(count) {
  const file = join(root, 'calls.ts');
  const code = `
    import type { paths } from '@octokit/openapi-types';
    import { JsonClient, openApi } from 'rxlegs/rest';
    const api = openApi<paths>(new JsonClient('/'));
    declare function url<O>(): O extends { parameters: infer P }
      ? { params: P extends { path: infer V } ? V : undefined; query: P extends { query: infer V } ? V : undefined }
      : {};
    declare function body<O>(): O extends { requestBody: { content: { 'application/json': infer B } } } ? B : undefined;
    ${someCalls(count).join('\n')}`;
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: ts.ModuleKind.NodeNext,
    types: [],
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => (path === file ? code : ts.sys.readFile(path));
  assert.equal(
    ts.formatDiagnostics(ts.getPreEmitDiagnostics(ts.createProgram([file], options, host)), host),
    '',
  );
  const { user, system } = process.cpuUsage();
  console.log((user + system) / 1e6);
}

function secondsFor(count) {
  const run = () => Number(execFileSync(process.execPath, [fileURLToPath(import.meta.url), count]));
  return Array.from({ length: ROUNDS }, run).sort((a, b) => a - b)[ROUNDS >> 1];
}

if (process.argv[2]) check(Number(process.argv[2]));
else {
  const [none, all] = [secondsFor(0), secondsFor(CALLS)];
  const rounded = (seconds) => Number(seconds.toFixed(1));
  console.log(`TypeScript ${ts.version} on GitHub's API, in seconds of CPU (the median of ${ROUNDS})`);
  console.table([
    {
      'no calls': rounded(none),
      [`${CALLS} calls`]: rounded(all),
      added: rounded(all - none),
      under: MOST_SECONDS,
      met: all - none < MOST_SECONDS,
    },
  ]);
}
