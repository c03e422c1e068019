import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { build } from 'esbuild';
import { join } from 'node:path';
import { startCluster } from '../../scripts/postgres-cluster.js';
import { launchBrowser, openPage } from '../support/browser.js';
import { node24 } from '../support/node24.js';
import { install, pack, run } from '../support/pack.js';
import { App, INSTALL_TIME, readProjectFile } from './support/app.js';

const RESUMED = [
  { result: 'NoResultError', steps: ['reserve', 'charge'] },
  { result: 'paid for hold A', steps: ['charge'] },
];

let packed, app, postgres;

beforeAll(async () => {
  packed = await pack();
  app = new App(packed.folder, { type: 'module' });
  const { peerDependencies } = JSON.parse(readProjectFile('package.json'));
  const peers = ['libsql', 'pg', 'pg-boss'].map((name) => `${name}@${peerDependencies[name]}`);
  await install(app.folder, packed.tarball, ...peers, 'undici@7');
  app.copy('spec/package/app/two-steps.js', 'two-steps.js');
  postgres = await startCluster();
}, INSTALL_TIME);

afterAll(async () => {
  postgres?.remove();
  await packed?.remove();
}, INSTALL_TIME);

describe.each([
  ['this Node', 'own', async () => process.execPath],
  ['Node 24', 'newer', node24],
])('the packed package with its optional peers, on %s', (_, name, findNode) => {
  let node;
  beforeAll(async () => void (node = await findNode()), INSTALL_TIME);

  /** What a module leaves in `answer`. Its process must end by itself. */
  async function answerOf(code) {
    const printing = `${code}\nconsole.log(JSON.stringify(answer));`;
    return JSON.parse(await run(app.folder, node, '--input-type=module', '--eval', printing));
  }

  it.each([
    ['durable', 'memoryEngine', () => '(globalThis.one ??= memoryEngine())'],
    ['durable/sqlite', 'sqliteEngine', () => `sqliteEngine('${name}.db')`],
    ['durable/postgres', 'postgresEngine', () => `postgresEngine('${postgres.url}', { schema: '${name}' })`],
  ])('resumes a workflow on rxlegs/%s', async (path, engine, open) => {
    const answer = await answerOf(`
      import { ${engine} } from 'rxlegs/${path}';
      import { twoWorkers } from './two-steps.js';
      const answer = await twoWorkers(() => ${open()});`);
    expect(answer).toEqual(RESUMED);
  });

  it('posts JSON through rxlegs/rest/undici', async () => {
    const answer = await answerOf(`
      import { once } from 'node:events';
      import { createServer } from 'node:http';
      import { lastValueFrom } from 'rxjs';
      import { JsonClient } from 'rxlegs/rest';
      import { undiciTransport } from 'rxlegs/rest/undici';
      globalThis.fetch = undefined;
      const server = createServer((request, response) => request.pipe(response)).listen(0, '127.0.0.1');
      await once(server, 'listening');
      const api = new JsonClient('http://127.0.0.1:' + server.address().port, { transport: undiciTransport() });
      const answer = await lastValueFrom(api.post('/echo', { tea: 2 }));
      server.close();`);
    expect(answer).toEqual({ tea: 2 });
  });

  it('finds a missing undo with rxlegs/testing', async () => {
    const answer = await answerOf(`
      import assert from 'node:assert';
      import { Context, sequence, transaction } from 'rxlegs';
      import { explore } from 'rxlegs/testing';
      const { findings } = await explore(async (faults) => {
        let isHeld = false;
        class Hold { execute() { isHeld = true; } }
        class Pay { execute() {} }
        const paid = await new Context().install(faults).call(transaction(sequence(Hold, Pay))).catch(() => {});
        assert.equal(isHeld, paid !== undefined);
      }, { faults: ['fail'] }).catch((error) => error);
      const answer = findings.map(({ step, fault }) => [step, fault]);`);
    expect(answer).toEqual([['Pay', 'fail']]);
  });
});

it('the packed rxlegs/durable/indexeddb resumes a workflow in Chromium', async () => {
  const contents = `
    import { indexedDbEngine } from 'rxlegs/durable/indexeddb';
    import { twoWorkers } from './two-steps.js';
    export const resume = () => twoWorkers(() => indexedDbEngine('shop'));`;
  const entry = join(app.folder, 'page.js');
  await build({ stdin: { contents, resolveDir: app.folder }, bundle: true, format: 'esm', outfile: entry });
  const browser = await launchBrowser();
  try {
    const { page, errors, close } = await openPage(browser, { entry });
    const answer = await page.evaluate('app.resume()').finally(close);
    expect({ answer, errors }).toEqual({ answer: RESUMED, errors: [] });
  } finally {
    await browser.close();
  }
});
