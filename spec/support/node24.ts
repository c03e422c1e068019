import { join } from 'node:path';
import { root, run } from './pack.js';

/** The path of Node 24, which is installed on first use. */
export async function node24(): Promise<string> {
  return (await run(root, join(root, '.ci/node24'))).trim();
}
