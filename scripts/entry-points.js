import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const { name, exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** What users can import: each entry point's name, and the paths of its built types and code. */
export const entryPoints = Object.entries(exports)
  .filter(([, target]) => target.types)
  .map(([path, target]) => ({
    name: name + path.slice(1),
    types: join(root, target.types),
    code: join(root, target.default),
  }));
