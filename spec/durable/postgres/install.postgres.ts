import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { App, INSTALL_TIME, readProjectFile } from '../../package/support/app.js';
import { install, pack } from '../../support/pack.js';
import { freshSchema } from './support/database.js';

const INSTALL = /^npm install (.*)/m.exec(readProjectFile('docs/postgres.md'));
const program = `
  import { Context } from 'rxlegs';
  import { durability, durable } from 'rxlegs/durable';
  import { postgresEngine } from 'rxlegs/durable/postgres';

  const Double = durable('double', class { static label = 'Double'; execute(n) { return n * 2; } });
  const engine = postgresEngine(process.env.DATABASE_URL, { schema: process.argv[2] });
  const context = new Context().install(durability(engine, { workflows: [Double] }));
  await context.initialize();
  console.log(String(await context.call(Double, 21)));
  await context.destroy();`;
let packed, app;

beforeAll(async () => {
  packed = await pack();
  app = new App(packed.folder);
  app.write('main.mjs', program);
  await install(app.folder, packed.tarball);
}, INSTALL_TIME);

afterAll(() => packed?.remove(), INSTALL_TIME);

it(
  'an app without pg-boss is told the command in the docs, and after it runs a workflow and exits',
  async () => {
    const schema = freshSchema();
    await expect(app.node('main.mjs', schema)).rejects.toThrow(`Run: ${INSTALL[0]}`);
    await install(app.folder, ...INSTALL[1].split(' '));
    expect(await app.node('main.mjs', schema)).toBe('42\n');
  },
  INSTALL_TIME,
);
