import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './node.js';

export const readPage = (path) => readFileSync(join(root, path), 'utf8');

/**
 * Each ts or tsx block is a module, unless it is fenced `continued`. A first line such as `// app.ts` names
 * it, so that the page's other modules can import it. Blank lines keep the page's line numbers.
 */
export function modulesOf(text) {
  const modules = [];
  for (const match of text.matchAll(/^```(tsx?)( continued)?\n(.*?)^```/gms)) {
    const [, extension, continued, block] = match;
    const named = /^\/\/ ([\w.-]+\.tsx?)\n/.exec(block)?.[1];
    const { name, code } = continued ? modules.pop() : { name: named ?? `${modules.length}.ts`, code: '' };
    const gap = text.slice(0, match.index).split('\n').length - code.split('\n').length + 1;
    modules.push({
      name: extension === 'tsx' ? name.replace(/\.ts$/, '.tsx') : name,
      code: code + '\n'.repeat(gap) + block,
    });
  }
  return modules;
}
