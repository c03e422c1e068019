import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { json } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';
import { afterAll, afterEach, beforeAll, expect, it } from '@jest/globals';
import ts from 'typescript';
import { launchBrowser, openPage } from './support/browser.js';
import { modulesOf, readPage } from './support/docs.js';
import { root } from './support/node.js';

const [recipes, ...viteModules] = modulesOf(readPage('docs/recipes.md'));
const cleanUps = [];
let browser;

beforeAll(async () => (browser = await launchBrowser()), 120_000);
afterAll(() => browser?.close());
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

/** Opens the recipes with their button on the page. The spec answers each request. */
async function openRecipes() {
  const source = `${recipes.code}
    import { StrictMode } from 'react';
    import { createRoot } from 'react-dom/client';
    export const root = createRoot(document.querySelector('main'));
    export const subscriptions = { made: 0 };
    const subscribe = confirmed$.subscribe.bind(confirmed$);
    confirmed$.subscribe = (observer) => (subscriptions.made++, subscribe(observer));
    root.render(<StrictMode><LikeButton /></StrictMode>);
    export const failures = [];
    context.errors$.subscribe(({ error }) => failures.push(error.status));
    export { confirmed$, context, Edited };`;
  const { outputText: code } = ts.transpileModule(source, {
    fileName: recipes.name,
    compilerOptions: { module: 'esnext', target: 'es2022', jsx: 'react-jsx' },
  });
  const requests = [];
  const serve = async (request, response) =>
    requests.push({
      url: request.url,
      body: await json(request),
      answer: (status) => response.writeHead(status).end(),
    });
  const { page, close } = await openPage(browser, { entry: { code }, html: '<main></main>', serve });
  cleanUps.push(close);
  async function request(index) {
    for (const end = Date.now() + 30_000; !requests[index] && Date.now() < end;) await delay(10);
    return requests[index];
  }
  return { page, requests, request };
}

it.each([
  [[403, 403], 'Like'],
  [[204, 403], 'Liked'],
  [[403, 204], 'Like'],
  [[204, 204], 'Like'],
])('two overlapping clicks that are answered %j end as %s', async (statuses, label) => {
  const { page, requests, request } = await openRecipes();
  const button = (name) => page.getByRole('button', { name, exact: true });
  await button('Like').click();
  await button('Liked').click();
  await button('Like').waitFor();
  for (const [index, status] of statuses.entries()) (await request(index)).answer(status);
  await page.evaluate(() => app.context.idle().then(() => new Promise(requestAnimationFrame)));
  expect(await page.getByRole('button').textContent()).toBe(label);
  expect(requests.map(({ body }) => body)).toEqual([true, false]);
  expect(await page.evaluate(() => app.failures)).toEqual(statuses.filter((status) => status === 403));
});

it('StrictMode subscribes twice, sends nothing, and leaves no subscription behind', async () => {
  const { page, requests } = await openRecipes();
  await page.waitForFunction(() => app.subscriptions.made === 2 && app.confirmed$.observed);
  expect(await page.evaluate(() => (app.root.unmount(), app.confirmed$.observed))).toBe(false);
  expect(requests).toEqual([]);
});

it("the autosave sends each note's last text, in order, and loses no edit to destroy", async () => {
  const { page, requests, request } = await openRecipes();
  const edit = (...notes) =>
    page.evaluate((notes) => {
      for (const [id, text] of notes) app.context.signal(app.Edited).dispatch({ id, text });
    }, notes);
  await edit(['a', 'h'], ['a', 'hi']);
  const first = await request(0);
  await edit(['b', 'other']);
  (await request(1)).answer(204);
  await page.evaluate(() => {
    app.context.signal(app.Edited).dispatch({ id: 'a', text: 'hi there' });
    void app.context.destroy();
  });
  await delay(100);
  expect(requests).toHaveLength(2);
  first.answer(204);
  (await request(2)).answer(204);
  await page.evaluate(() => app.context.destroy());
  expect(requests.map(({ url, body }) => `${url} ${body.text}`)).toEqual([
    '/api/notes/a hi',
    '/api/notes/b other',
    '/api/notes/a hi there',
  ]);
});

it('editing a config under Vite swaps its command, and keeps the page', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'rxlegs-vite-'));
  cleanUps.push(() => rmSync(folder, { recursive: true }));
  const write = (name, text) => writeFileSync(join(folder, name), text);
  for (const { name, code } of viteModules) write(name, code);
  write('index.html', '<script type="module" src="./main.ts"></script>');
  write(
    'main.ts',
    `import { app, Greet } from './app.js';
    import './feature.js';
    const greet = app.signal(Greet);
    window.greetings = () => {
      const all = [];
      greet.request('Ada').subscribe({ next: (text) => all.push(text), error() {} });
      return all;
    };`,
  );
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules/rxlegs'));
  write('vite.config.mjs', `export default { optimizeDeps: { include: ['rxlegs'] } };`);

  const page = await browser.newPage();
  const url = await startVite(folder);
  cleanUps.push(() => page.close());
  await page.goto(url, { timeout: 100_000 });
  await page.waitForFunction(() => window.greetings);
  expect(await page.evaluate(() => (window.before = greetings()))).toEqual(['Hello, Ada']);

  write('feature.ts', viteModules[1].code.replace('Hello,', 'Welcome,'));
  await page.waitForFunction(() => greetings().includes('Welcome, Ada'));
  expect(await page.evaluate(() => [window.before, greetings()])).toEqual([['Hello, Ada'], ['Welcome, Ada']]);
}, 180_000);

async function startVite(folder) {
  const command = ['node_modules/vite/bin/vite.js', folder, '--host=127.0.0.1', '--port=0'];
  const vite = spawn(process.execPath, command, {
    cwd: root,
    env: { ...process.env, NO_COLOR: '1', NODE_OPTIONS: '' },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const closed = once(vite, 'close');
  cleanUps.push(() => (vite.kill(), closed));
  return new Promise((resolve, reject) => {
    createInterface(vite.stdout).on(
      'line',
      (line) => /http:/.test(line) && resolve(/http:\S+/.exec(line)[0]),
    );
    closed.then(() => reject(new Error('Vite ended without serving the page.')));
  });
}
