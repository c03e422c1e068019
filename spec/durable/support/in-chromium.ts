import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { launchBrowser, openPage } from '../../support/browser.js';

/** Makes a spec of each scenario, which plays in a page on a new IndexedDB database. `file` exports them as `name`. */
export function inChromium(scenarios, file, name) {
  let browser, opened;
  beforeAll(async () => {
    const code = `
      import { indexedDbEngine } from 'rxlegs/durable/indexeddb';
      import { play, recordingExpect } from './spec/durable/support/scenario.ts';
      import { ${name} as scenarios } from './spec/durable/support/${file}';
      export async function run(title) {
        const assertions = [];
        await play(scenarios[title], indexedDbEngine(title), recordingExpect(assertions));
        return assertions;
      }`;
    browser = await launchBrowser();
    opened = await openPage(browser, { entry: { code }, csp: "script-src 'self'" });
  });
  afterAll(async () => {
    await opened?.close();
    await browser?.close();
  });

  for (const title of Object.keys(scenarios)) {
    it(title, async () => {
      const assertions = await opened.page.evaluate((title) => globalThis.app.run(title), title);
      expect(assertions.length).toBeGreaterThan(0);
      for (const { actual, matcher, expected } of assertions) expect(actual)[matcher](...expected);
      expect(opened.errors.splice(0)).toEqual([]);
    });
  }
}
