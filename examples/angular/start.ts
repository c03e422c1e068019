// Starts the shop API and Angular's development server. Arguments go to `ng serve`.
import { spawn } from 'node:child_process';
import { cpSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { startTeaShop } from './api/serve.js';

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

// npm installs a copy of the library, as a link would bundle Angular twice. This keeps the copy current.
for (const name of ['dist', 'package.json']) {
  cpSync(here(`../../${name}`), here(`node_modules/rxlegs/${name}`), { recursive: true });
}

const { shop, url } = await startTeaShop(3000);
shop.on('log', (line) => console.log(`Shop API: ${line}`));

const ng = spawn(
  process.execPath,
  ['node_modules/@angular/cli/bin/ng.js', 'serve', ...process.argv.slice(2)],
  {
    cwd: here('.'),
    env: { ...process.env, SHOP_API: url },
    stdio: 'inherit',
  },
);
ng.on('exit', (code) => process.exit(code ?? 0));
process.on('SIGTERM', () => ng.kill());
