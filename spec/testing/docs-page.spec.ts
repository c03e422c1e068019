import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import { transformSync } from 'esbuild';
import { root, runNode } from '../support/node.js';

const page = readFileSync(join(root, 'docs/testing.md'), 'utf8');
const blocks = (language) =>
  [...page.matchAll(new RegExp(`^\`\`\`${language}\\b.*?\n(.*?)^\`\`\``, 'gms'))]
    .map(([, code]) => code)
    .join('');

/** Runs the page's code, and gives what `explore` said. */
async function explored(code) {
  const printing = code.replace(
    /^await (explore\(.*?^\}\));/gms,
    'console.log(await $1.catch((error) => error.message));',
  );
  const script = transformSync(printing, { loader: 'ts', target: 'es2022' }).code;
  return (await runNode('--input-type=module', '--eval', script)).stdout;
}

it('docs/testing.md shows the finding that its code gives, and a method that mends it', async () => {
  expect((await explored(blocks('ts'))).slice(0, blocks('text').length)).toBe(blocks('text'));
  const mended = await explored(blocks('ts').replace('  undo(', `${blocks('js')}  undo(`));
  const [plain, durable] = mended.trim().split('\n');
  expect(page).toContain(`it resolves to \`${plain}\``);
  expect(page).toContain(`\`'crash'\` is tried too: \`${durable}\``);
});
