import { afterAll, describe, expect, it } from '@jest/globals';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { entryPoints } from '../../scripts/entry-points.js';
import { root, run } from '../support/pack.js';
import { App, readProjectFile } from './support/app.js';
import { undocumented } from './support/doc-comments.js';

const folder = mkdtempSync(join(tmpdir(), 'rxlegs-'));
afterAll(() => rmSync(folder, { recursive: true }));

describe('the public API', () => {
  it('is as api/report.md records it (after a change that is meant, run `npm run api`)', async () => {
    const report = await run(root, process.execPath, 'scripts/api.js', '--print');
    expect(report).toBe(readProjectFile('api/report.md').replaceAll('\r\n', '\n'));
  }, 180_000);

  it('has a doc comment on every exported name and public member', () => {
    const files = entryPoints.map(({ types }) => types);
    expect(undocumented(join(root, 'dist'), files)).toEqual([]);
  });

  it('would be caught without one, even in a type that is not exported', () => {
    new App(folder).write(
      'index.d.ts',
      `type Options = Readonly<{
         /** Yes. */ a: 1;
         b: 1;
       }> & { c: 1 };
       declare class Base { inherited(): void; private hidden; }
       interface Unreached { d: 1 }
       /** Yes. */
       export declare class Thing extends Base {
         /** Yes. */ run(): void;
         run(options: Options): void;
         static e: 1;
       }
       export declare const bare: 1;
       export {};`,
    );
    expect(undocumented(folder, [join(folder, 'index.d.ts')])).toEqual(
      ['Base.inherited', 'Options.b', 'Options.c', 'Thing.e', 'bare'].map((name) => `index.d.ts: ${name}`),
    );
  });
});
