import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from './pack.js';

/** The path of Node 24, which is installed on first use. Its package fetches the binary in an install script. */
export async function node24(): Promise<string> {
  const folder = join(root, '.ci/node24');
  const binary = join(folder, 'node_modules/node/bin/node');
  if (!existsSync(binary)) await run(folder, 'npm', 'ci', '--no-audit', '--no-fund');
  return binary;
}
