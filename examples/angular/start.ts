// Starts the shop API and Angular's development server. Arguments go to `ng serve`.
import { spawn } from 'node:child_process';
import { cpSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { startShop } from '../checkout/shop-api.js';

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

// npm installs a copy of the library, as a link would bundle Angular twice. This keeps the copy current.
cpSync(here('../../dist'), here('node_modules/rxlegs/dist'), { recursive: true });

const { shop, url } = await startShop({ chargeTime: 2000 });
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
