import { describe, expect, it } from '@jest/globals';
import { webcrypto } from 'node:crypto';
import { runInNewContext } from 'node:vm';
import { runNode } from '../support/node.js';

describe.each(['esbuild', 'vite'])('a browser bundle made by %s', (bundler) => {
  it('gets no warning, and runs with nothing of Node', async () => {
    const { stdout, stderr } = await runNode('spec/run/support/bundle.js', bundler);
    const { code, warnings } = JSON.parse(stdout);
    expect([warnings, stderr]).toEqual([[], '']);

    // As on a page served over plain HTTP, `crypto` has no `randomUUID`.
    const crypto = { getRandomValues: (array) => webcrypto.getRandomValues(array) };
    const page = { crypto, AbortController, performance, queueMicrotask, setTimeout, clearTimeout };
    const log = await new Promise((done) => runInNewContext(code, { ...page, done }));
    expect(log).toEqual(['edit a', 'edit b', 'undo b', 'undo a', '2 keys, 6 starts']);
  });
});
