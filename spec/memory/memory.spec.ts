import { expect, it } from '@jest/globals';
import { runNode } from '../support/node.js';

it.each([
  ['a million runs', 'runs', 1_000_000],
  ['300,000 idle lane keys', 'keys', 300_000],
  ['5,000 destroyed child contexts', 'children', 5_000],
  ['20,000 inline macros', 'macros', 20_000],
])('%s leave the heap within 5 MB of where it began', async (_, scenario, count) => {
  const { stdout } = await runNode('--expose-gc', 'spec/memory/scenarios.js', scenario, String(count));
  const { done, grown } = JSON.parse(stdout);
  expect(done).toBe(count);
  expect(grown).toBeLessThan(5_000_000);
});
