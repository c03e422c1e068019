import { afterAll, beforeAll, expect } from '@jest/globals';
import { JSDOM } from 'jsdom';
import { bundle, launchBrowser } from '../../support/browser.js';
import { createKit } from './kit.js';

// A scenario is a function of the kit. It may be sent to a browser, so it can use nothing from around it.

/** Runs a scenario in a new jsdom window, with no DOM among the globals. */
export async function inJsdom(scenario) {
  const { window } = new JSDOM('<!doctype html><body>');
  try {
    return await scenario(createKit(window));
  } finally {
    window.close();
  }
}

/** Starts Chromium for a spec file. Each scenario gets a new window, whose kit also has `lit`. */
export function useChromium() {
  let browser, page, script;
  const errors = [];

  beforeAll(async () => {
    script = await bundle({
      code: "export * from './spec/views/support/kit.ts'; export * as lit from 'lit';",
    });
    browser = await launchBrowser();
    page = await browser.newPage();
    page.on('pageerror', (error) => errors.push(error.message));
    await page.exposeFunction('collectGarbage', () => page.requestGC());
  });
  afterAll(() => browser?.close());

  return async (scenario) => {
    await page.reload();
    await page.addScriptTag({ content: script });
    const result = await page.evaluate(`(${scenario})({ ...app.createKit(window), lit: app.lit })`);
    expect(errors.splice(0)).toEqual([]);
    return result;
  };
}
