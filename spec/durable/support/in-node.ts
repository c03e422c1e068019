import { expect, it } from '@jest/globals';
import { play } from './scenario.js';

/**
 * Makes a spec of each scenario. `createEngine` gives, or resolves to, an engine with nothing stored.
 * A scenario whose name starts with `together:` opens it several times at once, which `isExclusive` rules out.
 */
export function inNode(scenarios, createEngine, { isExclusive = false } = {}) {
  for (const [name, scenario] of Object.entries(scenarios)) {
    if (isExclusive && name.startsWith('together:')) continue;
    it(name, async () => {
      expect.hasAssertions();
      await play(scenario, await createEngine(), expect);
    });
  }
}
