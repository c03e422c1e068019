import { expect } from '@jest/globals';
import { transformSync } from 'esbuild';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { startShop } from '../../../examples/checkout/shop-api.js';
import { entryPoints } from '../../../scripts/entry-points.js';
import { root, run } from '../../support/pack.js';

/** Long enough to install from a cold cache on a busy machine. */
export const INSTALL_TIME = 900_000;

export const entryNames = entryPoints.map(({ name }) => name);
export const withoutAngular = entryNames.filter((name) => name !== 'rxlegs/angular');
/** Those that load no peer of their own, and no module of Node. */
export const portable = withoutAngular.filter((name) => name !== 'rxlegs/rest/undici');

export const readProjectFile = (path) => readFileSync(join(root, path), 'utf8');

/** The first match's first group in docs/setup.md. */
export function fromSetupPage(pattern) {
  const found = pattern.exec(readProjectFile('docs/setup.md'));
  if (!found) throw new Error(`docs/setup.md has nothing like ${pattern}`);
  return found[1];
}

/** A user's project, in a folder outside the repository. */
export class App {
  constructor(
    readonly folder,
    manifest = {},
  ) {
    this.write('package.json', { private: true, ...manifest });
  }

  write(path, content) {
    mkdirSync(dirname(join(this.folder, path)), { recursive: true });
    writeFileSync(join(this.folder, path), typeof content === 'string' ? content : JSON.stringify(content));
  }

  copy(from, to) {
    cpSync(join(root, from), join(this.folder, to), { recursive: true });
  }

  /** Saves the code blocks of docs/setup.md whose first line is a comment with one of these file names. */
  paste(...names) {
    for (const name of names) this.write(name, fromSetupPage(new RegExp(`^(// ${name}\n.*?)^\`\`\``, 'ms')));
  }

  node(...args) {
    return run(this.folder, process.execPath, ...args);
  }

  /** Adds the main job, as place-orders.mjs and, with `require` for `import`, as place-orders.cjs. */
  addMainJob() {
    const code = readProjectFile('spec/package/app/place-orders.js');
    this.write('place-orders.mjs', code);
    this.write('place-orders.cjs', transformSync(code, { format: 'cjs' }).code);
  }

  /** Runs a module's `placeOrders` in a process of its own. */
  async placeOrders(file, url) {
    const code = `import('./${file}')
      .then((job) => (job.default ?? job).placeOrders('${url}'))
      .then((outcomes) => console.log(JSON.stringify(outcomes)));`;
    return JSON.parse(await this.node('--eval', code));
  }
}

/** Gives the job a real server. Its first order has to roll back, and its second to go through. */
export async function expectMainJob(placeOrders) {
  const { shop, url, close } = await startShop({ chargeTime: 0 });
  const log = [];
  shop.on('log', (line) => log.push(line));
  try {
    expect(await placeOrders(url)).toEqual(['The card was declined', 'paid 9800']);
    expect(log).toEqual([
      'reserved 2 × kettle',
      'released 2 × kettle',
      'reserved 2 × kettle',
      'charged $98.00',
    ]);
  } finally {
    await close();
  }
}
