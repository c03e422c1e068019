import { describe, expect, it } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { withWiring } from '../../scripts/readme-wiring.js';

describe("the README's wiring graph", () => {
  it('is up to date: run `npm run readme:assets` if it is not', async () => {
    const readme = readFileSync(new URL('../../README.md', import.meta.url), 'utf8').replaceAll('\r\n', '\n');
    expect(readme).toBe(await withWiring(readme));
  });

  it('replaces what is between the markers, and needs them', async () => {
    expect(await withWiring('a <!-- wiring --> stale <!-- /wiring --> b')).toMatch(
      /^a <!-- wiring -->\s+```mermaid[^]*ChargeCard[^]*```\s+<!-- \/wiring --> b$/,
    );
    await expect(withWiring('# rxlegs')).rejects.toThrow('has no <!-- wiring -->');
  });
});
