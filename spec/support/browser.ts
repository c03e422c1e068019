import { build } from 'esbuild';
import { existsSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium, type Browser, type BrowserContext } from 'playwright-core';

const root = fileURLToPath(new URL('../..', import.meta.url));

function findChromium(): string {
  if (process.env.CHROMIUM) return process.env.CHROMIUM;
  const folders = (process.env.PATH ?? '').split(delimiter);
  const found = ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((file) => existsSync(file));
  if (!found) throw new Error('Chromium is not on PATH. Install it, or set CHROMIUM to its full path.');
  return found;
}

function launchOptions() {
  return {
    executablePath: findChromium(),
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--no-first-run',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
    ],
  };
}

/** Starts headless Chromium. Close it in `afterAll`. */
export function launchBrowser(): Promise<Browser> {
  return chromium.launch(launchOptions());
}

/** Starts headless Chromium on a profile in this folder, so that what a site stores is on disk. */
export function launchWithProfile(folder: string): Promise<BrowserContext> {
  return chromium.launchPersistentContext(folder, launchOptions());
}

/** A file, relative to the repository or absolute, or TypeScript source. */
export type Entry = string | { code: string };

/** Bundles an entry for the browser, taking `rxlegs` from src/. Its exports become the global `app`. */
export async function bundle(entry: Entry): Promise<string> {
  const { outputFiles } = await build({
    ...(typeof entry === 'string'
      ? { entryPoints: [entry] }
      : { stdin: { contents: entry.code, loader: 'ts', resolveDir: root } }),
    absWorkingDir: root,
    bundle: true,
    write: false,
    format: 'iife',
    globalName: 'app',
    target: 'es2022',
    logLevel: 'silent',
    plugins: [
      {
        name: 'rxlegs-source',
        setup: (builder) =>
          builder.onResolve({ filter: /^rxlegs(\/\w+)*$/ }, ({ path }) => ({
            path: join(root, 'src', path.slice('rxlegs'.length), 'index.ts'),
            sideEffects: false,
          })),
      },
    ],
  });
  return outputFiles[0].text;
}

export type PageOptions = {
  entry: Entry;
  /** Markup for the body, ahead of the script. */
  html?: string;
  /** A Content-Security-Policy for the page. */
  csp?: string;
  /** Answers every other request to the page's origin. The default is 404. */
  serve?: RequestListener;
};

/**
 * Serves an entry on loopback and opens it in a fresh page. `errors` collects console errors (CSP
 * violations among them) and uncaught exceptions.
 *
 * @example
 * const { page, errors, close } = await openPage(browser, { entry: { code: "export * from 'rxlegs'" } });
 * await page.evaluate(() => new app.Context().destroy());
 */
export async function openPage(browser: Browser, { entry, html = '', csp, serve }: PageOptions) {
  const files = new Map([
    ['/', ['text/html', `<!doctype html><body>${html}<script src="/app.js"></script>`]],
    ['/app.js', ['text/javascript', await bundle(entry)]],
    ['/favicon.ico', ['image/x-icon', '']],
  ]);
  const server = createServer((request, response) => {
    const [type, body] = files.get(request.url) ?? [];
    if (!type) return serve ? serve(request, response) : response.writeHead(404).end();
    if (csp) response.setHeader('content-security-policy', csp);
    response.writeHead(200, { 'content-type': `${type}; charset=utf-8` }).end(body);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  const page = await browser.newPage();
  const errors: string[] = [];
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(error.message));
  await page.goto(url);

  async function close(): Promise<void> {
    await page.close();
    server.closeAllConnections();
    await new Promise((resolve) => server.close(resolve));
  }
  return { page, url, errors, close };
}
